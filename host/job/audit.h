/* Checking a deep render against direct iteration in MPFR, which shares none of its method. */
#pragma once

#include "render/source.h"

/* Compares a sample of stable pixels, as many as a few seconds allow, and notes how many agreed. */
bool audit_counts(const scene *s, source *from, reporter *watcher, failure *why);
