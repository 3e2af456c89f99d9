/* SPDX-License-Identifier: MIT */
/*
 * Parses the command line. getopt is not used, for two reasons. It would take "-5 °C" for flags,
 * and it accepts abbreviations, which would stop working in people's scripts whenever a flag is
 * added.
 */
#include "client/arguments.h"

#include <ctype.h>
#include <string.h>

#include "client/command-table.h"
#include "common/suggest.h"

#define DEFAULT_TIMEOUT HOUR

struct typed_flag {
	char name[48];
	const char *value; /* NULL if there was none */
};

static const struct option_spec *option_find(const char *key)
{
	for (const struct option_spec *spec = option_specs; spec->key; spec++)
		if (strcmp(spec->key, key) == 0)
			return spec;
	return NULL;
}

static int flag_find(const char *name)
{
	for (int flag = 0; flag < FLAG_COUNT; flag++)
		if (strcmp(flag_specs[flag].name, name) == 0)
			return flag;
	return -1;
}

/* One or two dashes, a letter, and no space before any '='. Anything else is an operand. */
static bool word_is_flag(const char *word)
{
	size_t dashes = strspn(word, "-");

	return (dashes == 1 || dashes == 2) && isalpha((unsigned char)word[dashes]) &&
	       !isspace((unsigned char)word[strcspn(word, "= \t\r\n")]);
}

static struct typed_flag flag_split(const char *word)
{
	struct typed_flag typed = { 0 };
	const char *name = word + strspn(word, "-");
	size_t length = strcspn(name, "=");

	snprintf(typed.name, sizeof(typed.name), "%.*s", (int)MIN_OF(length, 47), name);
	if (name[length])
		typed.value = name + length + 1;
	for (int flag = 0; flag < FLAG_COUNT; flag++)
		if (length == 1 && flag_specs[flag].letter == name[0])
			snprintf(typed.name, sizeof(typed.name), "%s", flag_specs[flag].name);
	return typed;
}

struct flag_spec invocation_open_flag(const char *word)
{
	const struct typed_flag typed = flag_split(word);
	const struct option_spec *option = option_find(typed.name);
	const int flag = flag_find(typed.name);

	if (!word_is_flag(word) || typed.value)
		return (struct flag_spec){ 0 };
	if (option && option->argument)
		return (struct flag_spec){ option->key, 0, option->argument, option->help };
	return flag >= 0 && flag_specs[flag].argument ? flag_specs[flag] : (struct flag_spec){ 0 };
}

/* Whether `word` is the value of a yes-or-no option, as in "--merge no". */
static bool answers_flag(const struct typed_flag *typed, const char *word)
{
	static const char *const answers[] = { "yes", "no", "true", "false" };

	if (typed->value || !option_find(typed->name))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(answers); i++)
		if (strcmp(word, answers[i]) == 0)
			return true;
	return false;
}

/* Sorts words into flags and operands. Flags may stand anywhere, even before the command. */
static void split_words(char *const *words, struct typed_flag *flags, struct invocation *invocation)
{
	bool flags_ended = false;

	for (; *words; words++) {
		if (!flags_ended && strcmp(*words, "--") == 0) {
			flags_ended = true;
		} else if (flags_ended || !word_is_flag(*words)) {
			invocation->operands[invocation->operand_count++] = *words;
		} else {
			*flags = flag_split(*words);
			if (words[1] &&
			    (invocation_open_flag(*words).name || answers_flag(flags, words[1])))
				flags->value = *++words;
			flags++;
		}
	}
}

static int take_command(struct invocation *invocation, struct error *error)
{
	const char *name = invocation->operands[0];
	struct suggestion suggestion = { .typed = name };

	memmove(invocation->operands, invocation->operands + 1,
	        invocation->operand_count-- * sizeof(*invocation->operands));
	invocation->command = command_find(name);
	if (invocation->command)
		return 0;

	for (size_t i = 0; command_at(i); i++)
		suggestion_offer(&suggestion, command_at(i)->name);
	if (suggestion_likely(&suggestion))
		return error_set(error, EINVAL, "unknown command \"%s\"; did you mean \"%s\"?",
		                 name, suggestion.best);
	return error_set(error, EINVAL, "unknown command \"%s\"; \"epdctl --help\" lists them",
	                 name);
}

static int refuse_unknown_flag(const struct command *command, const char *name, struct error *error)
{
	const bool is_letter = !name[1];
	const char *dashes = is_letter ? "-" : "--";
	struct suggestion suggestion = { .typed = name };

	for (enum flag flag = 0; flag < FLAG_COUNT; flag++)
		if (command_takes_flag(command, flag))
			suggestion_offer(&suggestion, flag_specs[flag].name);
	for (const struct option_spec *spec = option_specs; command && spec->key; spec++)
		if (spec->groups & command->option_groups)
			suggestion_offer(&suggestion, spec->key);
	/* No suggestion for a single letter, since each is one edit away from --z. */
	if (!is_letter && suggestion_likely(&suggestion))
		return error_set(error, EINVAL, "unknown option --%s; did you mean --%s?", name,
		                 suggestion.best);
	if (!command)
		return error_set(error, EINVAL, "unknown option %s%s; see \"epdctl --help\"",
		                 dashes, name);
	return error_set(error, EINVAL,
	                 "unknown option %s%s; see \"epdctl %s --help\", or put -- before an "
	                 "argument that starts with a dash",
	                 dashes, name, command->name);
}

static int refuse_flag(const struct command *command, const char *name, struct error *error)
{
	if (flag_find(name) < 0 && !option_find(name))
		return refuse_unknown_flag(command, name, error);
	if (!command)
		return error_set(error, EINVAL,
		                 "--%s needs a command; \"epdctl --help\" lists them", name);
	return error_set(error, EINVAL, "--%s does not apply to \"%s\"; see \"epdctl %s --help\"",
	                 name, command->name, command->name);
}

static int refuse_missing_value(const char *name, const char *argument, struct error *error)
{
	return error_set(error, EINVAL, "--%s needs a value: --%s %s", name, name, argument);
}

static int apply_flag(struct invocation *invocation, enum flag flag, const char *value,
                      struct error *error)
{
	const struct flag_spec *spec = &flag_specs[flag];

	if (spec->argument && (!value || !*value))
		return refuse_missing_value(spec->name, spec->argument, error);
	if (!spec->argument && value)
		return error_set(error, EINVAL, "--%s takes no value", spec->name);
	if (flag == FLAG_TIMEOUT && parse_duration(value, &invocation->timeout, error) < 0)
		return error_set(error, EINVAL, "--timeout: %s", error->message);
	invocation->flags[flag] = value ? value : "";
	return 0;
}

static int apply_option(struct invocation *invocation, const struct option_spec *spec,
                        const char *value, struct error *error)
{
	if (!value && spec->argument)
		return refuse_missing_value(spec->key, spec->argument, error);
	if (!value)
		value = "yes";

	int r = options_set(&invocation->options, spec->groups, spec->key, value, error);
	if (r < 0)
		return r;

	if (spec->groups & (OPTIONS_JOB | OPTIONS_PLACE)) {
		struct job_option *slot = invocation->job_options;

		while (slot->key && slot->key != spec->key)
			slot++;
		*slot = (struct job_option){ spec->key, value };
	}
	return 0;
}

static int apply_typed(struct invocation *invocation, const struct typed_flag *typed,
                       struct error *error)
{
	const struct command *command = invocation->command;
	bool negated = strncmp(typed->name, "no-", 3) == 0;
	const struct option_spec *spec = option_find(typed->name + (negated ? 3 : 0));
	int flag = flag_find(typed->name);

	if (flag >= 0 && command_takes_flag(command, (enum flag)flag))
		return apply_flag(invocation, (enum flag)flag, typed->value, error);
	if (!command || !spec || !(spec->groups & command->option_groups) ||
	    (negated && spec->argument))
		return refuse_flag(command, typed->name, error);
	if (negated && typed->value)
		return error_set(error, EINVAL, "--%s takes no value", typed->name);
	return apply_option(invocation, spec, negated ? "no" : typed->value, error);
}

static int check_operands(const struct invocation *invocation, struct error *error)
{
	const struct command *command = invocation->command;

	if (!command)
		return error_set(error, EINVAL, "no command given; \"epdctl --help\" lists them");
	if (invocation->operand_count < command->min_operands)
		return error_set(error, EINVAL, "missing argument; usage: epdctl %s %s",
		                 command->name, command->operands);
	if (invocation->operand_count > command->max_operands)
		return error_set(error, EINVAL,
		                 "unexpected argument \"%s\"; see \"epdctl %s --help\"",
		                 invocation->operands[command->max_operands], command->name);
	return 0;
}

int invocation_parse(char *const *words, struct invocation **invocation, struct error *error)
{
	CLEANUP(invocation_freep) struct invocation *parsed = calloc(1, sizeof(*parsed));
	size_t slots = 1;
	int r = 0;

	while (words[slots - 1])
		slots++;

	CLEANUP(freep) struct typed_flag *flags = calloc(slots, sizeof(*flags));
	if (!parsed || !flags)
		return error_no_memory(error);
	parsed->operands = calloc(slots, sizeof(*parsed->operands));
	parsed->job_options = calloc(slots, sizeof(*parsed->job_options));
	if (!parsed->operands || !parsed->job_options)
		return error_no_memory(error);
	parsed->timeout = DEFAULT_TIMEOUT;
	options_init(&parsed->options);

	split_words(words, flags, parsed);
	if (parsed->operand_count > 0)
		r = take_command(parsed, error);
	for (const struct typed_flag *typed = flags; r >= 0 && typed->name[0]; typed++)
		r = apply_typed(parsed, typed, error);
	if (r >= 0 && !parsed->flags[FLAG_HELP] && !parsed->flags[FLAG_VERSION])
		r = check_operands(parsed, error);
	if (r < 0)
		return r;

	*invocation = TAKE(parsed);
	return 0;
}

void invocation_free(struct invocation *invocation)
{
	if (!invocation)
		return;
	free(invocation->operands);
	free(invocation->job_options);
	free(invocation);
}
