/* The arithmetics: the kinds of number that an orbit can be iterated in. A new arithmetic needs a
 * row here, a file in cl/arithmetic, and a definition in host/engine/reference. arithmetic.h
 * explains the columns. */
#pragma once

// clang-format off
#define ARITHMETICS(ROW) \
    /*  name       file        prepare          bits words cost vectors batch fp64   pairs  formulas bailout deep */ \
    ROW("f32",     "arithmetic/float.cl", prepare_f32,     32,  4,    1,   5,      64,   false, false, true,    256,    {0}) \
    ROW("f48",     "arithmetic/float.cl", prepare_f48,     32,  8,    12,  2,      32,   false, true,  true,    256,    {0}) \
    ROW("f64",     "arithmetic/float.cl", prepare_f64,     64,  4,    2,   5,      64,   true,  false, true,    256,    {0}) \
    ROW("fixed32", "arithmetic/fixed.cl", prepare_fixed32, 32,  4,    2,   3,      16,   false, false, false,   2,      {0}) \
    ROW("fixed64", "arithmetic/fixed.cl", prepare_fixed64, 64,  4,    8,   2,      8,    false, false, false,   2,      {0}) \
    ROW("deep",    "arithmetic/deep.cl",  prepare_f64,     64,  6,    16,  2,      4,    true,  false, true,    256,    {build_deep64, "f64", 53}) \
    ROW("deep32",  "arithmetic/deep.cl",  prepare_f32,     32,  6,    16,  2,      4,    false, false, true,    256,    {build_deep32, "f32", 24}) \
    ROW("deep48",  "arithmetic/deep.cl",  prepare_f48,     32,  10,   64,  1,      4,    false, true,  true,    256,    {build_deep48, "f48", 44})
// clang-format on
