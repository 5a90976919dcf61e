#include "manual.h"

#include <string.h>

/* As roff text: a bare hyphen would not be the one that a shell takes. */
static void put_text(FILE *out, const char *text) {
    for (fputs("\\&", out); *text; text++) {
        if (*text == '-' || *text == '\\')
            fputc('\\', out);
        fputc(*text, out);
        if (*text == '|') /* A long list of choices may break here. */
            fputs("\\:", out);
    }
}

static void put_commands(FILE *out) {
    fputs(".SH COMMANDS\n", out);
    for (const subcommand *command = subcommands; command->name; command++) {
        fprintf(out, ".TP\n\\fB%s\\fR %s\n", command->name, command->usage);
        put_text(out, command->summary);
        fputc('\n', out);
    }
}

static void put_option(FILE *out, const esc_option_info *option) {
    fputs(".TP\n\\fB\\-\\-", out);
    put_text(out, option->name);
    fputs("\\fR \\fI", out);
    put_text(out, option->syntax ? option->syntax : "");
    fputs("\\fR\n", out);
    put_text(out, option->help);
    if (option->syntax && option->fallback)
        fprintf(out, " [%s]", option->fallback);
    const char *separator = "\n.br\nFor ";
    for (const subcommand *command = subcommands; command->name; command++) {
        if (takes_option(command, option)) {
            fprintf(out, "%s%s", separator, command->name);
            separator = ", ";
        }
    }
    fputs(".\n", out);
}

static void put_options(FILE *out) {
    const char *group = "";
    const esc_option_info *option = NULL;
    fputs(".SH OPTIONS\nDefaults are in brackets. Coordinates may have any number of digits.\n",
          out);
    for (size_t i = 0; (option = esc_option_at(i)); i++) {
        if (!*option->commands) /* Only a location has it. */
            continue;
        if (strcmp(group, option->group) != 0)
            fprintf(out, ".SS %s\n", group = option->group);
        put_option(out, option);
    }
}

void write_man_page(FILE *out) {
    fprintf(out,
            ".TH ESCAPADE 1 \"\" \"escapade %s\"\n.nh\n.ad l\n"
            ".SH NAME\nescapade \\- draw escape-time fractals through OpenCL, exactly\n"
            ".SH SYNOPSIS\n.B escapade\n.I COMMAND\n[options]\n.br\n"
            ".B mpirun escapade\\-mpi\n.BR render | zoom | animate\n[options]\n"
            ".SH DESCRIPTION\nescapade renders Mandelbrot and Julia sets at any depth, on a GPU or "
            "a CPU,\n"
            "and compares ways of scheduling that work.\n"
            "Every kernel gives the same count at every pixel as a scalar C reference.\n",
            esc_version());
    put_commands(out);
    put_options(out);
    fputs(".SH EXIT STATUS\n0 for success, 2 for bad usage or input, and 1 for any other failure.\n"
          ".SH FILES\n.TP\n.I $XDG_CACHE_HOME/escapade\nBuilt kernels. It is safe to delete them.\n"
          ".TP\n.I $XDG_CONFIG_HOME/escapade/tuning.json\nWhat\n.B tune\nhas found.\n"
          ".SH EXAMPLES\n.nf\n",
          out);
    for (const subcommand *command = subcommands; command->name; command++)
        put_text(out, command->examples);
    fputs("\n.fi\n", out);
}
