/* The arithmetics: the kinds of number that an orbit can be iterated in. A new arithmetic needs a
 * row here, a file in cl/arithmetic, and a definition in host/engine/reference. arithmetic.h
 * explains the columns. */
#pragma once

// clang-format off
#define ARITHMETICS(ROW) \
    /*  name       file        prepare          bits words cost vectors batch fp64   pairs  formulas bailout deep */ \
    ROW("f32",     "arithmetic/float.cl", prepare_f32,     32,  4,    1,   5,      64,   false, false, ALL_FORMULAS, 256,    {0}) \
    ROW("f48",     "arithmetic/float.cl", prepare_f48,     32,  8,    12,  2,      32,   false, true,  ALL_FORMULAS, 256,    {0}) \
    ROW("f64",     "arithmetic/float.cl", prepare_f64,     64,  4,    2,   5,      64,   true,  false, ALL_FORMULAS, 256,    {0}) \
    ROW("fixed32", "arithmetic/fixed.cl", prepare_fixed32, 32,  4,    2,   3,      16,   false, false, ONLY_QUADRATIC, 2,    {0}) \
    ROW("fixed64", "arithmetic/fixed.cl", prepare_fixed64, 64,  4,    8,   2,      8,    false, false, ONLY_QUADRATIC, 2,    {0}) \
    ROW("deep",    "arithmetic/deep.cl",  prepare_f64,     64,  6,    16,  2,      4,    true,  false, ALL_FORMULAS, 256, {build_deep64, "f64", 53}) \
    ROW("deep32",  "arithmetic/deep.cl",  prepare_f32,     32,  6,    16,  2,      4,    false, false, FOLDED_POWERS, 256, {build_deep32, "f32", 24}) \
    ROW("deep48",  "arithmetic/deep.cl",  prepare_f48,     32,  10,   64,  1,      4,    false, true,  FOLDED_POWERS, 256, {build_deep48, "f48", 44}) \
    ROW("f106",    "arithmetic/general.cl", prepare_f106,  64,  8,    24,  2,      32,   true,  true,  GENERAL_FORMULAS, 256, {0})
// clang-format on
