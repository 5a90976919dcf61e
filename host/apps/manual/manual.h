/* The man page and bash completion, from the tables of subcommands and options. Only the build runs
 * this program. */
#pragma once

#include "subcommands.h"

#include <stdio.h>

void write_man_page(FILE *out);
void write_completion(FILE *out);
