/* SPDX-License-Identifier: MIT */
/* Checks the bus policy, accounts, groups and who may open the devices. */
#include "client/admin/doctor-access.h"

#include <grp.h>
#include <pwd.h>
#include <string.h>
#include <sys/stat.h>

#define SERVICE_USER "epdd"
#define CLIENT_GROUP "epd"
#define POLICY_FILE "/dbus-1/system.d/" BUS_NAME ".conf"
#define CREATE_ACCOUNTS "install epdd, then run \"sudo systemd-sysusers\""

static bool group_has(const struct group *group, const struct passwd *user)
{
	for (char *const *member = group->gr_mem; *member; member++)
		if (strcmp(*member, user->pw_name) == 0)
			return true;
	return user->pw_gid == group->gr_gid;
}

/* A daemon that runs all the same was started some other way, and has other rights. */
static enum grade service_trouble(const struct doctor *doctor)
{
	return doctor->served ? GRADE_WARNING : GRADE_FAILED;
}

static void check_policy(struct doctor *doctor)
{
	static const char *const paths[] = { "/usr/share" POLICY_FILE, "/etc" POLICY_FILE };

	if (doctor->served) {
		doctor_report(doctor, GRADE_OK, "bus policy", "it lets epdd own its name");
		return;
	}
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		if (access(paths[i], F_OK) == 0) {
			doctor_report(doctor, GRADE_OK, "bus policy", "%s", paths[i]);
			return;
		}
	}
	doctor_report(doctor, GRADE_FAILED, "bus policy",
	              "%s is missing; install epdd with the prefix /usr, then run \"sudo systemctl "
	              "reload dbus\"",
	              paths[0]);
}

static void check_accounts(struct doctor *doctor)
{
	static const char *const groups[] = { CLIENT_GROUP, "spi", "gpio" };

	if (!getpwnam(SERVICE_USER)) {
		doctor_report(doctor, service_trouble(doctor), "accounts",
		              "there is no user " SERVICE_USER
		              " to run the service; " CREATE_ACCOUNTS);
		return;
	}
	for (size_t i = 0; i < ARRAY_SIZE(groups); i++) {
		if (!getgrnam(groups[i])) {
			doctor_report(doctor, service_trouble(doctor), "accounts",
			              "there is no group %s; " CREATE_ACCOUNTS, groups[i]);
			return;
		}
	}
	doctor_report(doctor, GRADE_OK, "accounts",
	              "the user " SERVICE_USER " and the groups epd, spi and gpio exist");
}

/* Only the bus knows for sure, so with a daemon we try a method that changes nothing. */
static bool caller_may_draw(const struct doctor *doctor)
{
	CLEANUP(frame_unrefp) struct frame *frame = NULL;
	struct error ignored;

	if (doctor->served)
		return remote_snapshot(doctor->remote, &frame, &ignored) != -EACCES;

	const struct group *group = getgrnam(CLIENT_GROUP);
	return geteuid() == 0 || (group && group_member(group->gr_gid));
}

static void check_caller(struct doctor *doctor)
{
	if (caller_may_draw(doctor)) {
		doctor_report(doctor, GRADE_OK, "permission", "you may draw");
		return;
	}

	const struct passwd *user = getpwuid(geteuid());
	const struct group *group = getgrnam(CLIENT_GROUP);

	if (geteuid() == 0 || (group && group_member(group->gr_gid)))
		doctor_report(
			doctor, GRADE_FAILED, "permission",
			"the bus refuses you, though root and the group epd should pass; check "
			"/usr/share" POLICY_FILE ", then run \"sudo systemctl reload dbus\"");
	else if (user && group && group_has(group, user))
		doctor_report(doctor, GRADE_FAILED, "permission",
		              "you joined the group epd after this login; log in again");
	else
		doctor_report(
			doctor, GRADE_FAILED, "permission",
			"only root and the group epd may draw; run \"sudo usermod -aG epd %s\" "
			"and log in again",
			user ? user->pw_name : "$USER");
}

void doctor_check_access(struct doctor *doctor)
{
	if (doctor->user)
		return;
	check_policy(doctor);
	check_accounts(doctor);
	check_caller(doctor);
}

static bool service_may_open(const struct passwd *user, const struct stat *node)
{
	const struct group *group = getgrgid(node->st_gid);
	unsigned shift = 0;

	/* The unit itself grants spi and gpio. */
	if (node->st_uid == user->pw_uid)
		shift = 6;
	else if (group && (group_has(group, user) || strcmp(group->gr_name, "spi") == 0 ||
	                   strcmp(group->gr_name, "gpio") == 0))
		shift = 3;
	return (node->st_mode >> shift & (R_OK | W_OK)) == (R_OK | W_OK);
}

void doctor_check_node(struct doctor *doctor, const char *path, const char *usual_group)
{
	const struct passwd *user = getpwnam(SERVICE_USER);
	struct stat node;

	if (doctor->user || !user || stat(path, &node) < 0 || service_may_open(user, &node))
		return;
	doctor_report(doctor, service_trouble(doctor), "permission",
	              "the service may not open %s, which should belong to the group %s with mode "
	              "0660; install epdd's udev rules and run \"sudo udevadm trigger\"",
	              path, usual_group);
}
