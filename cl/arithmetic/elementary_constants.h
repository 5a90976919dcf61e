/* The constants of elementary.h. Each is the nearest real, and the nearest to what that leaves.
 * `middle_angle` is the arctangent of MIDDLE_SLOPE. */

#define MIDDLE_SLOPE 0.4140625f

/* The two seeds give 1 / x within 5.1% and 1 / sqrt(x) within 3.5%, from the bits of x. */
#if WORD_BITS == 64
#define RECIPROCAL_SEED 0x7fde623822fc16e6u
#define ROOT_SEED 0x5fe6eb50c7b537a9u
#define LEAST_NORMAL 0x1p-1022
#define LARGEST_INVERTIBLE 0x1p1021
#define LARGEST_EXPONENT 700
#define FIRST_WHOLE 0x1p52 /* From here on, every real is a whole number. */
#define LOG2_E 0x1.71547652b82fep0
#define TWO_OVER_PI 0x1.45f306dc9c883p-1
CONSTANT_TABLE real inverse_factorials[][2] = {
    {0x1p0, 0},
    {0x1p0, 0},
    {0x1p-1, 0},
    {0x1.5555555555555p-3, 0x1.5555555555555p-57},
    {0x1.5555555555555p-5, 0x1.5555555555555p-59},
    {0x1.1111111111111p-7, 0x1.1111111111111p-63},
    {0x1.6c16c16c16c17p-10, -0x1.f49f49f49f49fp-65},
    {0x1.a01a01a01a01ap-13, 0x1.a01a01a01a01ap-73},
    {0x1.a01a01a01a01ap-16, 0x1.a01a01a01a01ap-76},
    {0x1.71de3a556c734p-19, -0x1.c154f8ddc6cp-73},
    {0x1.27e4fb7789f5cp-22, 0x1.cbbc05b4fa99ap-76},
    {0x1.ae64567f544e4p-26, -0x1.c062e06d1f209p-80},
    {0x1.1eed8eff8d898p-29, -0x1.2aec959e14c06p-83},
    {0x1.6124613a86d09p-33, 0x1.f28e0cc748ebep-87},
    {0x1.93974a8c07c9dp-37, 0x1.05d6f8a2efd1fp-92},
    {0x1.ae7f3e733b81fp-41, 0x1.1d8656b0ee8cbp-97},
    {0x1.ae7f3e733b81fp-45, 0x1.1d8656b0ee8cbp-101},
    {0x1.952c77030ad4ap-49, 0x1.ac981465ddc6cp-103},
    {0x1.6827863b97d97p-53, 0x1.eec01221a8b0bp-107},
    {0x1.2f49b46814157p-57, 0x1.2650f61dbdcb4p-112},
    {0x1.e542ba4020225p-62, 0x1.ea72b4afe3c2fp-120},
    {0x1.71b8ef6dcf572p-66, -0x1.d043ae40c4647p-120},
    {0x1.0ce396db7f853p-70, -0x1.aebcdbd20331cp-124},
    {0x1.761b41316381ap-75, -0x1.3423c7d91404fp-130},
    {0x1.f2cf01972f578p-80, -0x1.9ada5fcc1ab14p-135},
    {0x1.3f3ccdd165fa9p-84, -0x1.58ddadf344487p-139},
    {0x1.88e85fc6a4e5ap-89, -0x1.71c37ebd1654p-143},
    {0x1.d1ab1c2dccea3p-94, 0x1.054d0c78aea14p-149},
};
CONSTANT_TABLE real inverse_odd_numbers[][2] = {
    {0x1p0, 0},
    {0x1.5555555555555p-2, 0x1.5555555555555p-56},
    {0x1.999999999999ap-3, -0x1.999999999999ap-57},
    {0x1.2492492492492p-3, 0x1.2492492492492p-57},
    {0x1.c71c71c71c71cp-4, 0x1.c71c71c71c71cp-58},
    {0x1.745d1745d1746p-4, -0x1.745d1745d1746p-59},
    {0x1.3b13b13b13b14p-4, -0x1.3b13b13b13b14p-58},
    {0x1.1111111111111p-4, 0x1.1111111111111p-60},
    {0x1.e1e1e1e1e1e1ep-5, 0x1.e1e1e1e1e1e1ep-61},
    {0x1.af286bca1af28p-5, 0x1.af286bca1af28p-59},
    {0x1.8618618618618p-5, 0x1.8618618618618p-59},
    {0x1.642c8590b2164p-5, 0x1.642c8590b2164p-60},
    {0x1.47ae147ae147bp-5, -0x1.eb851eb851eb8p-61},
    {0x1.2f684bda12f68p-5, 0x1.2f684bda12f68p-59},
    {0x1.1a7b9611a7b96p-5, 0x1.1a7b9611a7b96p-61},
    {0x1.0842108421084p-5, 0x1.0842108421084p-60},
    {0x1.f07c1f07c1f08p-6, -0x1.f07c1f07c1f08p-61},
    {0x1.d41d41d41d41dp-6, 0x1.075075075075p-60},
    {0x1.bacf914c1badp-6, -0x1.bacf914c1badp-60},
    {0x1.a41a41a41a41ap-6, 0x1.069069069069p-60},
    {0x1.8f9c18f9c18fap-6, -0x1.f3831f3831f38p-61},
    {0x1.7d05f417d05f4p-6, 0x1.7d05f417d05f4p-62},
};
CONSTANT_TABLE real ln_2[2] = {0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56};
CONSTANT_TABLE real half_pi[2] = {0x1.921fb54442d18p0, 0x1.1a62633145c07p-54};
CONSTANT_TABLE real middle_angle[2] = {0x1.91fde7cd0c662p-2, 0x1.1074188054b53p-56};
#else
#define RECIPROCAL_SEED 0x7ef311c7u
#define ROOT_SEED 0x5f375a86u
#define LEAST_NORMAL 0x1p-126f
#define LARGEST_INVERTIBLE 0x1p125f
#define LARGEST_EXPONENT 85
#define FIRST_WHOLE 0x1p23f
#define LOG2_E 0x1.715476p0f
#define TWO_OVER_PI 0x1.45f306p-1f
CONSTANT_TABLE real inverse_factorials[][2] = {
    {0x1p0f, 0},
    {0x1p0f, 0},
    {0x1p-1f, 0},
    {0x1.555556p-3f, -0x1.555556p-28f},
    {0x1.555556p-5f, -0x1.555556p-30f},
    {0x1.111112p-7f, -0x1.dddddep-32f},
    {0x1.6c16c2p-10f, -0x1.27d27ep-35f},
    {0x1.a01a02p-13f, -0x1.7f97fap-39f},
    {0x1.a01a02p-16f, -0x1.7f97fap-42f},
    {0x1.71de3ap-19f, 0x1.55b1ccp-45f},
    {0x1.27e4fcp-22f, -0x1.10ec14p-47f},
    {0x1.ae6456p-26f, 0x1.fd5138p-52f},
    {0x1.1eed8ep-29f, 0x1.ff1b12p-54f},
    {0x1.612462p-33f, -0x1.8af25ep-58f},
    {0x1.93974ap-37f, 0x1.180f94p-62f},
    {0x1.ae7f3ep-41f, 0x1.ccee08p-67f},
};
CONSTANT_TABLE real inverse_odd_numbers[][2] = {
    {0x1p0f, 0},
    {0x1.555556p-2f, -0x1.555556p-27f},
    {0x1.99999ap-3f, -0x1.99999ap-29f},
    {0x1.24924ap-3f, -0x1.b6db6ep-28f},
    {0x1.c71c72p-4f, -0x1.c71c72p-31f},
    {0x1.745d18p-4f, -0x1.745d18p-29f},
    {0x1.3b13b2p-4f, -0x1.89d89ep-29f},
    {0x1.111112p-4f, -0x1.dddddep-29f},
    {0x1.e1e1e2p-5f, -0x1.e1e1e2p-33f},
    {0x1.af286cp-5f, -0x1.af286cp-32f},
};
CONSTANT_TABLE real ln_2[2] = {0x1.62e43p-1f, -0x1.05c61p-29f};
CONSTANT_TABLE real half_pi[2] = {0x1.921fb6p0f, -0x1.777a5cp-25f};
CONSTANT_TABLE real middle_angle[2] = {0x1.91fde8p-2f, -0x1.979ccep-29f};
#endif
