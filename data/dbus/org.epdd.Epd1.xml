<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: MIT -->
<!-- The types only. org.epdd.Epd1(5) says what each member does. -->
<node>
  <interface name="org.epdd.Epd1.Display">
    <method name="ShowText">
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="t" direction="out"/>
    </method>
    <method name="ShowImage">
      <arg name="file" type="ay" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="t" direction="out"/>
    </method>
    <method name="ShowQr">
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="t" direction="out"/>
    </method>
    <method name="ShowPixels">
      <arg name="width" type="u" direction="in"/>
      <arg name="height" type="u" direction="in"/>
      <arg name="inks" type="ay" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="t" direction="out"/>
    </method>
    <method name="Remove">
      <arg name="layer" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="t" direction="out"/>
    </method>
    <method name="Clear">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="t" direction="out"/>
    </method>
    <method name="Refresh">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="t" direction="out"/>
    </method>
    <method name="Sleep">
      <arg name="job" type="t" direction="out"/>
    </method>
    <method name="Wait">
      <arg name="job" type="t" direction="in"/>
      <arg name="result" type="a{sv}" direction="out"/>
    </method>
    <method name="Snapshot">
      <arg name="width" type="u" direction="out"/>
      <arg name="height" type="u" direction="out"/>
      <arg name="inks" type="ay" direction="out"/>
    </method>
    <signal name="JobFinished">
      <arg name="job" type="t"/>
      <arg name="result" type="a{sv}"/>
    </signal>

    <property name="Name" type="s" access="read"/>
    <property name="Panel" type="s" access="read"/>
    <property name="Simulated" type="b" access="read"/>
    <property name="Width" type="u" access="read"/>
    <property name="Height" type="u" access="read"/>
    <property name="Palette" type="as" access="read"/>
    <property name="Modes" type="as" access="read"/>
    <property name="State" type="s" access="read"/>
    <property name="Fault" type="s" access="read"/>
    <property name="Warning" type="s" access="read"/>
    <property name="Layers" type="a(siuuuut)" access="read"/>
    <property name="PendingLayers" type="a(siuuuutt)" access="read"/>
    <property name="SceneId" type="s" access="read"/>
    <property name="Burst" type="u" access="read"/>
    <property name="MinInterval" type="t" access="read"/>
    <property name="LastBusy" type="t" access="read"/>
    <property name="QueueLength" type="u" access="read"/>
    <property name="SinceFull" type="u" access="read"/>
    <property name="LastRefresh" type="t" access="read"/>
    <property name="NextRefresh" type="t" access="read"/>
    <property name="FullRefreshes" type="t" access="read"/>
    <property name="FastRefreshes" type="t" access="read"/>
    <property name="PartialRefreshes" type="t" access="read"/>
    <property name="FailedRefreshes" type="t" access="read"/>
  </interface>
</node>
