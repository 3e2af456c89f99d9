<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: MIT -->
<!--
  Bus name org.epdd.Epd1. /org/epdd/Epd1 is an ObjectManager that lists each display as
  /org/epdd/Epd1/display/NAME (NAME escaped as by sd_bus_path_encode). The path
  /org/epdd/Epd1/display/auto answers for the first display and repeats its PropertiesChanged.
  JobFinished comes once, from the display's own path.

  A method that returns a job replies once the job is accepted. Bad input is an error, and changes
  nothing. org.epdd.Epd1(5) lists the options and the limits.

  Errors, each under org.epdd.Epd1.Error:
    InvalidArgument  the message says what to change
    TooLarge         past a stated limit on size
    QueueFull        too many jobs or calls are waiting; try again later
    RenderFailed     the render child crashed, hung or ran out of memory
    UnknownJob       Wait was given a job that never was, or ended long ago
    JobFailed        Wait's job did not reach the glass
    Stopping         the daemon or the display is shutting down; try again when it is back
-->
<node>
  <interface name="org.epdd.Epd1.Display">
    <!-- Draws text, by default as large as fits. -->
    <method name="ShowText">
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="t" direction="out"/>
    </method>
    <!-- Draws a PNG, JPEG, BMP, GIF or SVG. "file" is its bytes, never a path. -->
    <method name="ShowImage">
      <arg name="file" type="ay" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="t" direction="out"/>
    </method>
    <!-- Draws a QR code of the text. -->
    <method name="ShowQr">
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="t" direction="out"/>
    </method>
    <!--
      Draws a byte a pixel, rows top first: an index into Palette, or 255 for transparent.
      The size is that of the "region" option, or else of the display.
    -->
    <method name="ShowPixels">
      <arg name="width" type="u" direction="in"/>
      <arg name="height" type="u" direction="in"/>
      <arg name="inks" type="ay" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="t" direction="out"/>
    </method>
    <!-- Uncovers what lies beneath a layer. If it is already gone, the job changes nothing. -->
    <method name="Remove">
      <arg name="layer" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="t" direction="out"/>
    </method>
    <!-- Drops every layer and leaves white, by default with a full refresh. -->
    <method name="Clear">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="t" direction="out"/>
    </method>
    <!-- Draws the scene again, by default with a full refresh. It is white until drawn on. -->
    <method name="Refresh">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="t" direction="out"/>
    </method>
    <!-- Puts the panel into deep sleep after the jobs before this one. Ends as "unchanged". -->
    <method name="Sleep">
      <arg name="job" type="t" direction="out"/>
    </method>
    <!--
      Replies with JobFinished's result when the job has ended, at once if it recently did. A job
      that failed is the error JobFailed, or Stopping while the display shuts down. This can take
      minutes, so raise the call's timeout.
    -->
    <method name="Wait">
      <arg name="job" type="t" direction="in"/>
      <arg name="result" type="a{sv}" direction="out"/>
    </method>
    <!-- What the glass shows, as ShowPixels takes it. White until something is drawn. -->
    <method name="Snapshot">
      <arg name="width" type="u" direction="out"/>
      <arg name="height" type="u" direction="out"/>
      <arg name="inks" type="ay" direction="out"/>
    </method>
    <!--
      Sent once for every job. The result always holds:
        outcome (s)       "shown", "unchanged" or "failed"
        mode (s)          the refresh that was used: "full", "fast", "partial" or "none"
        reason (s)        why that mode, for a person
        milliseconds (t)  from acceptance to the end
        error (s)         the cause and what to do; empty unless it failed
    -->
    <signal name="JobFinished">
      <arg name="job" type="t"/>
      <arg name="result" type="a{sv}"/>
    </signal>

    <!-- The display's name in the config file. -->
    <property name="Name" type="s" access="read"/>
    <!-- The panel's main name, as "epdctl panels" lists it. -->
    <property name="Panel" type="s" access="read"/>
    <!-- True if there is no hardware behind this display. -->
    <property name="Simulated" type="b" access="read"/>
    <!-- In pixels, after "rotate" and "margin". -->
    <property name="Width" type="u" access="read"/>
    <property name="Height" type="u" access="read"/>
    <!-- The inks by index: "black", "white", then colours. -->
    <property name="Palette" type="as" access="read"/>
    <!-- Those of "full", "fast" and "partial" that the panel has. -->
    <property name="Modes" type="as" access="read"/>
    <!-- "idle", "asleep", "refreshing", "resting" (work waits for min-interval) or "fault". -->
    <property name="State" type="s" access="read"/>
    <!-- What is wrong with the panel and what to do; empty if nothing is. -->
    <property name="Fault" type="s" access="read"/>
    <!-- Trouble that does not stop drawing, such as a full disk; empty if there is none. -->
    <property name="Warning" type="s" access="read"/>
    <!--
      The named layers, lowest first: name, z, x, y, width, height, and when it expires (0 for
      never). Times are microseconds since 1970.
    -->
    <property name="Layers" type="a(siuuuut)" access="read"/>
    <!-- Jobs accepted and not yet ended. -->
    <property name="QueueLength" type="u" access="read"/>
    <!-- Partial and fast refreshes since the last full one. -->
    <property name="SinceFull" type="u" access="read"/>
    <!-- When the last refresh ended; 0 if there was none. -->
    <property name="LastRefresh" type="t" access="read"/>
    <!-- When a rest ends or a fault is next retried; 0 if nothing waits for either. -->
    <property name="NextRefresh" type="t" access="read"/>
    <!-- Refreshes over the life of the state file. -->
    <property name="FullRefreshes" type="t" access="read"/>
    <property name="FastRefreshes" type="t" access="read"/>
    <property name="PartialRefreshes" type="t" access="read"/>
    <property name="FailedRefreshes" type="t" access="read"/>
  </interface>
</node>
