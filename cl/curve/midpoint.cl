/* One level of midpoint displacement: each work-item is a node of the tree, and moves the middle of
 * its own segment. host/jobs/curve/curve.c is the definition. */

#pragma OPENCL FP_CONTRACT OFF

/* Philox 2x32 with ten rounds: random bits from a counter, so no node waits for another. */
static uint2 philox(uint counter, uint key) {
    uint2 bits = (uint2)(counter, 0);
    for (uint round = 0; round < 10; round++, key += 0x9e3779b9u)
        bits = (uint2)(mul_hi(bits.x, 0xd256d193u) ^ key ^ bits.y, bits.x * 0xd256d193u);
    return bits;
}

/* Box and Muller's transform. */
static float gaussian(uint2 bits) {
    const float radius = (float)(bits.x >> 8) + 1.0f, angle = (float)(bits.y >> 8);
    return sqrt(-2.0f * log(radius * 0x1p-24f)) * cospi(angle * 0x1p-23f);
}

kernel void displace(global long *heights, uint nodes, uint half_span, uint seed, float spread) {
    const uint node = (uint)get_global_id(0);
    if (node >= nodes)
        return;
    const uint middle = (2 * node + 1) * half_span;
    const long displacement = convert_long_sat(gaussian(philox(nodes + node, seed)) * spread);
    heights[middle] =
        ((heights[middle - half_span] + heights[middle + half_span]) >> 1) + displacement;
}
