/* Warps: the work-items that can vote together, and need no barrier with the rest of their group.
 * OpenCL calls them sub-groups. Where the driver offers no ballot, the whole work-group counts as
 * one warp, and votes through local memory. Every work-item of a warp must make each call.
 *
 *   warp_number, warp_lane  which warp of the group this work-item is in, and its place there
 *   warp_size, warp_stride  the work-items in this warp, and in any but the group's last
 *   sync_warp               waits for the warp, and orders its accesses to local memory
 *
 * These need a ballot:
 *   vote_any                whether any work-item votes yes
 *   cast_ballot             how many below this one vote yes, and how many do in all
 *   broadcast_first         the value that the warp's first work-item has */

typedef struct {
    uint below, total;
} ballot;

#if WANTS_BALLOT && defined(__NV_CL_C_VERSION)
/* NVIDIA's OpenCL has no sub-groups, but takes inline PTX. */
#define HAS_BALLOT 1
#define warp_stride() 32u
#define warp_number() ((uint)get_local_id(0) / 32)
#define warp_lane() ((uint)get_local_id(0) % 32)
#define warp_size() min((uint)get_local_size(0) - 32 * warp_number(), 32u)
#define sync_warp() __asm__ volatile("bar.warp.sync 0xffffffff;" : : : "memory")

INLINE uint votes_of(bool vote) {
    uint votes;
    __asm__ volatile("{ .reg .pred p; setp.ne.u32 p, %1, 0;"
                     "  vote.sync.ballot.b32 %0, p, 0xffffffff; }"
                     : "=r"(votes)
                     : "r"((uint)vote));
    return votes;
}

#define vote_any(vote) (votes_of(vote) != 0)

INLINE ballot cast_ballot(bool vote) {
    const uint votes = votes_of(vote), lower_lanes = (1u << warp_lane()) - 1;
    return (ballot){popcount(votes & lower_lanes), popcount(votes)};
}

INLINE uint broadcast_first(uint value) {
    __asm__ volatile("shfl.sync.idx.b32 %0, %0, 0, 31, 0xffffffff;" : "+r"(value));
    return value;
}

#elif WANTS_BALLOT && defined(cl_khr_subgroup_ballot) && \
    (defined(cl_khr_subgroups) || defined(cl_intel_subgroups))
#define HAS_BALLOT 1
#define warp_stride get_max_sub_group_size
#define warp_number get_sub_group_id
#define warp_lane get_sub_group_local_id
#define warp_size get_sub_group_size
#define sync_warp() sub_group_barrier(CLK_LOCAL_MEM_FENCE)
#define vote_any sub_group_any
#define broadcast_first sub_group_broadcast_first

INLINE ballot cast_ballot(bool vote) {
    const uint4 votes = sub_group_ballot(vote);
    return (ballot){sub_group_ballot_exclusive_scan(votes), sub_group_ballot_bit_count(votes)};
}

#else
#define HAS_BALLOT 0
#define warp_stride() ((uint)get_local_size(0))
#define warp_number() 0u
#define warp_lane() ((uint)get_local_id(0))
#define warp_size() ((uint)get_local_size(0))
#define sync_warp() barrier(CLK_LOCAL_MEM_FENCE)
#define vote_any(vote) (vote)

INLINE uint empty_mailbox(volatile local uint *mailbox) {
    sync_warp();
    const uint value = *mailbox;
    sync_warp();
    if (warp_lane() == 0)
        *mailbox = 0;
    sync_warp();
    return value;
}
#endif

/* Gives each of the warp's lanes a place of its own, from 0, with the marked lanes first. Returns
 * how many are marked. `mailbox` is a word of local memory, which from_first_lane() must have
 * cleared. */
INLINE uint sort_lanes(const bool *is_marked, uint *places, volatile local uint *mailbox) {
    const uint last = warp_size() * LANES - 1;
    uint marked = 0;
    EACH_VECTOR (v) {
#if HAS_BALLOT
        const ballot votes = cast_ballot(is_marked[v]);
        const uint marked_before = marked + votes.below;
        const uint others_before = v * warp_size() + warp_lane() - marked_before;
        marked += votes.total;
#else
        /* Two counts of 16 bits share one atomic. */
        const uint both = atomic_add(mailbox, is_marked[v] ? 1 : 1 << 16);
        const uint marked_before = both & 0xffff, others_before = both >> 16;
#endif
        places[v] = is_marked[v] ? marked_before : last - others_before;
    }
#if !HAS_BALLOT
    marked = empty_mailbox(mailbox) & 0xffff;
#endif
    return marked;
}

/* Whether any of the warp's work-items votes yes. */
INLINE bool any_in_warp(bool vote, volatile local uint *mailbox) {
#if HAS_BALLOT
    return vote_any(vote);
#else
    if (vote)
        atomic_or(mailbox, 1);
    return empty_mailbox(mailbox);
#endif
}

/* The `value` of the warp's first work-item. */
INLINE uint from_first_lane(uint value, volatile local uint *mailbox) {
#if HAS_BALLOT
    return broadcast_first(value);
#else
    if (warp_lane() == 0)
        *mailbox = value;
    return empty_mailbox(mailbox);
#endif
}
