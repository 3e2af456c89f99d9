/* SPDX-License-Identifier: MIT */
/* Works out changes to the config from the owner's answers, and offers to write them. */
#include "client/admin/verify/remedy.h"

#include <string.h>

#include "client/admin/panel-search.h"
#include "client/admin/prompt.h"
#include "client/admin/systemctl.h"
#include "client/name-list.h"
#include "panel/chip.h"

#define SPI_SLOWEST_HZ UINT32_C(500000)

void remedy_orientation(struct session *session, unsigned degrees, bool mirrored)
{
	const struct view *view = &session->display->view;
	const bool mirror = view->mirror != mirrored;
	char rotate[16];

	/* If the picture must be mirrored, so is the glass, and a turn there goes the other way. */
	snprintf(rotate, sizeof(rotate), "%u",
	         (view->rotate + (mirror ? degrees : 360 - degrees)) % 360);
	if (degrees != 0)
		config_changes_set(&session->remedies, "rotate", rotate);
	if (mirrored)
		config_changes_set(&session->remedies, "mirror", mirror ? "yes" : "no");
}

void remedy_mode_off(struct session *session, enum mode mode)
{
	session->modes &= ~MODE_BIT(mode);
	config_changes_set(&session->remedies, "modes", name_list_of_modes(session->modes).text);
}

bool remedy_slower_spi(struct session *session)
{
	const uint32_t hz = session->display->wiring.spi_hz;
	char speed[32];

	if (hz <= SPI_SLOWEST_HZ)
		return false;
	snprintf(speed, sizeof(speed), "%gMHz", MAX_OF(hz / 2, SPI_SLOWEST_HZ) / 1e6);
	config_changes_set(&session->remedies, "spi-speed", speed);
	return true;
}

static void change_panel(struct session *session, const struct panel_model *model)
{
	const struct display_config *display = session->display;

	config_changes_set(&session->remedies, "panel", model->name);
	/* The wires stay where they are, whatever board the other glass usually comes on. */
	if (strcmp(wiring_maker(model->board), display->board) != 0)
		config_changes_set(&session->remedies, "board", display->board);
	/* These described the glass that it turned out not to be. */
	config_changes_set(&session->remedies, "modes", NULL);
	config_changes_set(&session->remedies, "greys", NULL);
}

int remedy_other_revision(struct session *session, bool has_drawn, struct error *error)
{
	const struct panel_model *own = session->display->model;

	for (size_t i = 0; !session->revisions_asked && i < panel_count(); i++) {
		const struct panel_model *other = panel_at(i);

		if (!panel_is_revision_of(other, own) ||
		    (has_drawn && other->chip->family != own->chip->family))
			continue;

		const int yes = prompt_yes(
			error, "Other glass is sold under the same name. Could yours be %s: %s?",
			other->name, other->description);
		if (yes > 0)
			change_panel(session, other);
		if (yes != 0)
			return yes;
	}
	session->revisions_asked = true;
	return 0;
}

static int write_remedies(const struct session *session, struct error *error)
{
	const char *path = session->config_path;
	const int r = config_edit(path, session->info.name, &session->remedies, error);

	if (r == -EACCES)
		return error_set(error, EACCES, "%s; add the lines yourself, or run this with sudo",
		                 error->message);
	if (r < 0)
		return r;
	if (strcmp(path, CONFIG_DEFAULT_PATH) == 0 && !session->remote->user &&
	    systemctl_reload_epdd())
		printf("Wrote %s, and epdd has read it. Run \"epdctl verify\" again.\n", path);
	else
		printf("Wrote %s. Reload epdd, then run \"epdctl verify\" again.\n", path);
	return 1;
}

int remedies_offer(const struct session *session, struct error *error)
{
	const struct config_changes *remedies = &session->remedies;

	if (remedies->count == 0)
		return 0;
	printf("\nThis should mend it, under [display %s]:\n\n", session->info.name);
	for (size_t i = 0; i < remedies->count; i++)
		if (remedies->list[i].value[0])
			printf("  %s = %s\n", remedies->list[i].key, remedies->list[i].value);
		else
			printf("  (no \"%s\" line)\n", remedies->list[i].key);
	putchar('\n');
	if (!session->configured)
		return 0;

	const int yes = prompt_yes(error, "Write this to %s?", session->config_path);
	return yes > 0 ? write_remedies(session, error) : yes;
}
