/* The functions that coloring.h is made of, which give the same bits on every device. */
#ifndef ESCAPADE_PAINT_MATH_H
#define ESCAPADE_PAINT_MATH_H

#include "color/paint_abi.h"

PAINT_FUNCTION float magnitude(float x) {
    return float_of(bits_of(x) & 0x7fffffffu);
}

PAINT_FUNCTION float greater(float a, float b) {
    return a > b ? a : b;
}

PAINT_FUNCTION float lesser(float a, float b) {
    return a < b ? a : b;
}

/* NaN gives `least`. */
PAINT_FUNCTION float within(float x, float least, float most) {
    return lesser(greater(x, least), most);
}

/* Of a number of 1 or more, with its significand between sqrt(1/2) and sqrt(2). */
PAINT_FUNCTION int32_t nearest_exponent(float x) {
    return ((int32_t)bits_of(x) - 0x3f3504f3) >> 23;
}

PAINT_FUNCTION float significand_of(float x, int32_t exponent) {
    return float_of(bits_of(x) - ((uint32_t)exponent << 23));
}

/* Within a thousandth. */
PAINT_FUNCTION float quick_log2(float x) {
    const int32_t exponent = nearest_exponent(x);
    const float f = significand_of(x, exponent) - 1;
    return (float)exponent + f * ((1.44164f - 0.72543f * f) + f * f * (0.51786f - 0.32777f * f));
}

/* log2(1 + x), to seven digits however small x is. */
PAINT_FUNCTION float log2_above_one(float x) {
    const int32_t exponent = nearest_exponent(1 + x);
    const float f = exponent ? significand_of(1 + x, exponent) - 1 : x;
    const float s = f * quotient(1, 2 + f), ss = s * s;
    return (float)exponent +
           s * (2.8853901f + ss * (0.9617967f + ss * (0.577078f + ss * 0.4121986f)));
}

/* 2^x, to six digits, for x from -30 to 8. */
PAINT_FUNCTION float power_of_two_near(float x) {
    const int32_t whole = (int32_t)(x + 32.5f) - 32;
    const float f = x - (float)whole;
    const float high = 0.0555041f + f * (0.0096181f + f * (0.0013334f + f * 0.000154f));
    return (1 + f * (0.6931472f + f * (0.2402265f + f * high))) *
           float_of((uint32_t)(whole + 127) << 23);
}

/* 1 / sqrt(x), by a step of Newton's method. It is low by up to 0.2%. */
PAINT_FUNCTION float quick_inverse_root(float x) {
    const float guess = float_of(0x5f375a86u - (bits_of(x) >> 1));
    return guess * (1.5f - 0.5f * x * guess * guess);
}

/* The same to five digits, by another step. */
PAINT_FUNCTION float inverse_root(float x) {
    const float guess = quick_inverse_root(x);
    return guess * (1.5f - 0.5f * x * guess * guess);
}

PAINT_FUNCTION float turns_of(float radians) {
    return within(radians * 0.15915494f, -1, 1);
}

/* Of an angle in turns, from -2 to 2, within 0.0002. */
PAINT_FUNCTION float cosine_of_turns(float turns) {
    const float x = 0.25f - magnitude(turns - (float)((int32_t)(turns + 2.5f) - 2));
    return x * (6.28128f + x * x * (73.585f * x * x - 41.0952f));
}

#endif
