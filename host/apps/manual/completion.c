#include "manual.h"

#include <ctype.h>
#include <string.h>

static void put_flags(FILE *out, const subcommand *command) {
    const esc_option_info *option = NULL;
    fprintf(out, "    %s) words='--help", command->name);
    for (size_t i = 0; (option = esc_option_at(i)); i++)
        if (takes_option(command, option))
            fprintf(out, " --%s", option->name);
    fputs("' ;;\n", out);
}

/* In a syntax, the words in lower case stand for themselves. */
static void put_values(FILE *out, const esc_option_info *option) {
    fprintf(out, "    --%s) words='", option->name);
    for (const char *at = option->syntax; *at; at += strspn(at, "|")) {
        const int length = (int)strcspn(at, "|");
        if (islower((unsigned char)*at))
            fprintf(out, "%.*s ", length, at);
        at += length;
    }
    for (size_t i = 0; !strcmp(option->name, "palette") && esc_palette_at(i); i++)
        fprintf(out, "%s ", esc_palette_at(i));
    fputs(strstr(option->syntax, "FILE") ? "' ;;\n" : "'; compopt +o default 2>/dev/null ;;\n",
          out);
}

void write_completion(FILE *out) {
    const esc_option_info *option = NULL;
    fputs("# Bash completion for escapade. Where it has nothing to offer, bash offers files.\n"
          "_escapade() {\n"
          "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} words=\n"
          "    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD-2]}\n"
          "    [[ $word == = ]] && word=\n"
          "    [[ $word == -* ]] && case ${COMP_WORDS[1]} in\n",
          out);
    for (const subcommand *command = subcommands; command->name; command++)
        put_flags(out, command);
    fputs("    esac\n    case $before in\n", out);
    for (size_t i = 0; (option = esc_option_at(i)); i++)
        if (option->syntax)
            put_values(out, option);
    fputs("    esac\n    ((COMP_CWORD == 1)) && words='--help --version", out);
    for (const subcommand *command = subcommands; command->name; command++)
        fprintf(out, " %s", command->name);
    fputs("'\n    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n}\n"
          "complete -o default -F _escapade escapade escapade-mpi\n",
          out);
}
