/* Chains of one kind of operation, for host/engine/opencl/rates.c to time. Each step of the loop is
 * 64 operations. */
#pragma OPENCL FP_CONTRACT OFF

#define FOUR_TIMES(operation) operation operation operation operation
#define RUN(type, operation)                                                  \
    do {                                                                      \
        const type k = seed;                                                  \
        type a = k + (type)get_global_id(0), b = a + 1, c = a + 2, d = a + 3; \
        for (uint step = 0; step < steps; step++) {                           \
            FOUR_TIMES(operation(a) operation(b) operation(c) operation(d))   \
        }                                                                     \
        sum = (float)(a + b + c + d);                                         \
    } while (0)
#define PLAIN(x) x = (x * k + k) * k + k;
#define FUSED(x) FOUR_TIMES(x = fma(x, k, k);)

#if NEEDS_FP64
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#endif

kernel void spin(uint kind, uint steps, float seed, global float *out) {
    float sum = 0;
    if (kind == 0)
        RUN(float, PLAIN);
    if (kind == 1)
        RUN(float, FUSED);
#if NEEDS_FP64
    if (kind == 2)
        RUN(double, FUSED);
#endif
    /* The sum is never negative, but the compiler cannot know that, and so must keep the loops. */
    if (sum < 0)
        *out = sum;
}
