#include "command_line.h"

#include "arguments.h"
#include "base/os/program.h"
#include "base/os/same_file.h"
#include "commands/api/builder.h"
#include "explore.h"
#include "help.h"
#include "suggestions.h"
#include "terminal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_help_flag(const char *argument) {
    return !strcmp(argument, "--help") || !strcmp(argument, "-h");
}

/* Only -o may replace the file that was read, as a picture drawn again does. */
static bool spares_input(const char *input, const esc_options *options) {
    const esc_option_info *option = NULL;
    for (size_t i = 0; (option = esc_option_at(i)); i++) {
        const char *value = esc_get(options, option->name);
        const bool names_file = !strcmp(option->group, "Output") && option->syntax &&
                                !strncmp(option->syntax, "FILE.", 5);
        if (value && names_file && strcmp(input, "-") != 0 && are_same_file(input, value)) {
            complain("--%s would overwrite %s, which this reads; give another file", option->name,
                     input);
            return false;
        }
    }
    return true;
}

static esc_status perform(const subcommand *command, operands given, esc_context *context,
                          esc_options *options) {
    terminal_set_quiet(strcmp(esc_get(options, "quiet"), "false") != 0);
    const esc_option_info *option = NULL;
    for (size_t i = 0; (option = esc_option_at(i)); i++) {
        const char *value = esc_get(options, option->name);
        if (value && !strcmp(value, "-") && !strcmp(option->group, "Output"))
            terminal_leave_stdout();
    }
    if (command->run_on)
        return command->run_on(context, options, given);
    const esc_status status =
        given.count ? esc_load_location(context, options, given.words[0]) : ESC_OK;
    return status == ESC_OK ? command->run(context, options) : status;
}

static int run(const char **arguments, esc_context *context, esc_options *options) {
    const char *first = arguments[0];
    if (!first) {
        complain("give a command, such as `escapade render`; `escapade --help` lists them");
        return EXIT_USAGE;
    }
    if (!strcmp(first, "--version")) {
        printf("escapade %s\n", esc_version());
        return terminal_finish(context, ESC_OK);
    }
    /* Another process is waiting, and freeing a compiler takes a good part of a second. */
    if (!strcmp(first, BUILD_ARGUMENT))
        _Exit(terminal_finish(context, esc_build_program(context, arguments + 1)));
    if (is_help_flag(first) || !strcmp(first, "help")) {
        print_help(arguments[1] ? find_subcommand(arguments[1]) : NULL);
        return terminal_finish(context, ESC_OK);
    }
    const subcommand *command = find_subcommand(first);
    if (!command) {
        const char *nearest = suggest_subcommand(first);
        complain("unknown command '%s'%s%s%s; `escapade --help` lists them", first,
                 *nearest ? " (did you mean " : "", nearest, *nearest ? "?)" : "");
        return EXIT_USAGE;
    }
    for (const char **at = arguments; *at; at++) {
        if (is_help_flag(*at)) {
            print_help(command);
            return terminal_finish(context, ESC_OK);
        }
    }
    if (!command->run && !command->run_on)
        return start_viewer(arguments);
    operands given;
    const int status = read_arguments(command, arguments + 1, context, options, &given);
    for (size_t i = 0; !status && i < given.count; i++)
        if (!spares_input(given.words[i], options))
            return EXIT_USAGE;
    return status ? status : terminal_finish(context, perform(command, given, context, options));
}

int run_command_line(esc_context *context, int argc, char **argv) {
    esc_options *options = esc_options_create();
    char program[PROGRAM_PATH_SIZE];
    find_sibling("escapade", program);
    if (!context || !options || esc_set_program(context, program) != ESC_OK) {
        complain("out of memory");
        esc_options_destroy(&options);
        return EXIT_FAILURE;
    }
    terminal_attach(context);
    const int status = run((const char **)argv + (argc > 0), context, options);
    esc_options_destroy(&options);
    return status;
}
