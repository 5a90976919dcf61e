#include "arguments.h"

#include "suggestions.h"
#include "terminal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const esc_option_info *find_flag(const char *name, size_t length) {
    const esc_option_info *option = NULL;
    for (size_t i = 0; (option = esc_option_at(i)); i++)
        if (!strncmp(option->name, name, length) && !option->name[length])
            break;
    return option;
}

static int refuse_flag(const subcommand *command, const char *flag, bool is_known) {
    const int length = (int)strcspn(flag, "=");
    char nearest[64], hint[96] = "";
    suggest_option(command, flag + strspn(flag, "-"), nearest, sizeof nearest);
    if (*nearest)
        snprintf(hint, sizeof hint, " (did you mean %s?)", nearest);
    complain("%s option %.*s%s; `escapade %s --help` lists those that it takes",
             is_known ? "this command has no" : "unknown", length, flag, hint, command->name);
    return EXIT_USAGE;
}

/* These options may be given several times, and the library takes a line for each, or for
 * parameters a list with commas. */
static esc_status set_or_add(esc_context *context, esc_options *options, const char *name,
                             const char *value) {
    const bool has_commas = !strcmp(name, "param");
    const bool is_list = has_commas || !strcmp(name, "kernel") || !strcmp(name, "define");
    const char *earlier = is_list && *value ? esc_get(options, name) : NULL;
    const size_t size = earlier ? strlen(earlier) + strlen(value) + 2 : 0;
    char *both = size ? malloc(size) : NULL;
    if (size && !both) {
        complain("out of memory");
        exit(EXIT_FAILURE);
    }
    if (both)
        snprintf(both, size, "%s%c%s", earlier, has_commas ? ',' : '\n', value);
    const esc_status status = esc_set(context, options, name, both ? both : value);
    free(both);
    return status;
}

/* Reads the option at **at, and leaves *at on its last argument. */
static int read_flag(const subcommand *command, const char ***at, esc_context *context,
                     esc_options *options) {
    const char *flag = **at, *value = NULL;
    const esc_option_info *option = NULL;
    if (flag[1] == '-') {
        const size_t length = strcspn(flag + 2, "=");
        option = find_flag(flag + 2, length);
        value = flag[2 + length] ? flag + 3 + length : NULL;
    } else if (!strcmp(flag, "-o") || !strncmp(flag, "-o=", 3)) {
        option = find_flag("output", strlen("output"));
        value = flag[2] ? flag + 3 : NULL;
    }
    if (!option || !takes_option(command, option))
        return refuse_flag(command, flag, option != NULL);
    if (!value && !option->syntax)
        value = "true";
    const bool lacks_value = !value && (!(*at)[1] || !strncmp((*at)[1], "--", 2));
    if (lacks_value && !strcmp(command->name, "devices")) {
        value = "-";
    } else if (lacks_value) {
        complain("%s needs a value: %s", flag, option->syntax);
        return EXIT_USAGE;
    }
    const esc_status status = set_or_add(context, options, option->name, value ? value : *++*at);
    return status == ESC_OK ? 0 : terminal_finish(context, status);
}

int read_arguments(const subcommand *command, const char **arguments, esc_context *context,
                   esc_options *options, operands *given) {
    *given = (operands){arguments, 0};
    bool takes_flags = true;
    for (const char **at = arguments; *at; at++) {
        if (takes_flags && !strcmp(*at, "--")) {
            takes_flags = false;
        } else if (takes_flags && (*at)[0] == '-' && (*at)[1]) {
            const int status = read_flag(command, &at, context, options);
            if (status)
                return status;
        } else if (given->count < command->most) {
            given->words[given->count++] = *at;
        } else {
            complain("unexpected argument '%s'; the usage is: escapade %s %s [options]", *at,
                     command->name, command->usage);
            return EXIT_USAGE;
        }
    }
    if (given->count < command->least)
        complain("%s needs %s", command->name, command->usage);
    return given->count < command->least ? EXIT_USAGE : 0;
}
