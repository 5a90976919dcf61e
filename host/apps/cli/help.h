/* --help, made from the tables of subcommands and options. */
#pragma once

#include "subcommands.h"

/* With NULL, the overview. */
void print_help(const subcommand *command);
