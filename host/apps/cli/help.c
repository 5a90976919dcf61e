#include "help.h"

#include <stdio.h>
#include <string.h>

enum { HELP_COLUMN = 26, LINE_WIDTH = 100 };

/* Prints words from `column` on, wrapping to HELP_COLUMN. Returns the new column. */
static int print_wrapped(const char *text, int column) {
    for (; *text; text += strspn(text, " ")) {
        const int length = (int)strcspn(text, " ");
        if (column + 1 + length > LINE_WIDTH)
            column = printf("\n%*s", HELP_COLUMN - 1, "") - 1;
        column += printf(" %.*s", length, text);
        text += length;
    }
    return column;
}

static void print_option(const esc_option_info *option) {
    int column = printf("  --%s %s", option->name, option->syntax ? option->syntax : "");
    if (column >= HELP_COLUMN)
        column = printf("\n") - 1;
    column += printf("%*s", HELP_COLUMN - 1 - column, "");
    column = print_wrapped(option->help, column);
    if (option->syntax && option->fallback) {
        char fallback[64];
        snprintf(fallback, sizeof fallback, "[%s]", option->fallback);
        print_wrapped(fallback, column);
    }
    printf("\n");
}

static void print_options(const subcommand *command) {
    const char *group = "";
    const esc_option_info *option = NULL;
    for (size_t i = 0; (option = esc_option_at(i)); i++) {
        if (!takes_option(command, option))
            continue;
        if (strcmp(group, option->group) != 0)
            printf("\n%s:\n", group = option->group);
        print_option(option);
    }
}

static void print_overview(void) {
    printf("escapade draws escape-time fractals through OpenCL, exactly.\n\n"
           "Usage: escapade COMMAND [options]\n"
           "       escapade COMMAND --help | --help | --version\n\nCommands:\n");
    for (const subcommand *command = subcommands; command->name; command++)
        printf("  %-8s %-11s %s\n", command->name, command->usage, command->summary);
    printf("\nThe options of `render` follow, with their defaults in brackets.\n");
    print_options(find_subcommand("render"));
    printf("\nExamples:\n");
    for (const subcommand *command = subcommands; command->name; command++)
        printf("%s", command->examples);
    printf("\nThe exit status is 0 for success, 2 for bad usage or input, and 1 otherwise.\n");
}

void print_help(const subcommand *command) {
    if (!command) {
        print_overview();
        return;
    }
    printf("Usage: escapade %s %s%s[options]\n       %s\n", command->name, command->usage,
           *command->usage ? " " : "", command->summary);
    print_options(command);
    if (*command->examples)
        printf("\nExamples:\n%s", command->examples);
}
