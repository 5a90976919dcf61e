/* Loads each lane's own run of `count` words, from the word `index` * `stride` on. A CPU loads
 * whole vectors from each run and transposes them, which takes far fewer instructions than
 * gathering word by word. So `count` is rounded up to whole vectors. */
INLINE void gather_words(vword *out, global const word *table, vword index, uint stride,
                         uint count) {
    word indices[WIDTH];
    STORE_VECTOR(index, indices);
    EACH_INDEX (block, (count + WIDTH - 1) / WIDTH) {
        vword *rows = out + block * WIDTH;
        EACH_INDEX (lane, WIDTH)
            rows[lane] = LOAD_VECTOR(table + (size_t)indices[lane] * stride + block * WIDTH);
#if WIDTH > 1
        UNROLL
        for (uint span = 1; span < WIDTH; span *= 2) {
            vword before[WIDTH];
            EACH_INDEX (i, WIDTH)
                before[i] = rows[i];
            EACH_INDEX (i, WIDTH / 2) {
                rows[i] = (vword)(before[2 * i].even, before[2 * i + 1].even);
                rows[WIDTH / 2 + i] = (vword)(before[2 * i].odd, before[2 * i + 1].odd);
            }
        }
#endif
    }
}
