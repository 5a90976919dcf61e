/* A checkpoint goes only once its job's outputs are on the disk. The linker sends the library's
 * calls of fsync() and remove() through here. */
#include "client.h"

#include "base/text.h"

#include <errno.h>
#include <sys/stat.h>

#define PICTURE "size=16x9 max-iter=20 device=reference "
#define ZOOM PICTURE "radius=0.5 seconds=1 fps=3 "

static struct {
    bool is_failing, has_lost_checkpoint;
    size_t count;
    struct stat synced[64]; /* while the checkpoint was still there */
} disk;

// NOLINTBEGIN(bugprone-reserved-identifier)
int __real_fsync(int descriptor);
int __wrap_fsync(int descriptor) {
    if (disk.is_failing) {
        errno = EIO;
        return -1;
    }
    if (!disk.has_lost_checkpoint && disk.count < COUNT_OF(disk.synced))
        fstat(descriptor, &disk.synced[disk.count++]);
    return __real_fsync(descriptor);
}

int __real_remove(const char *path);
int __wrap_remove(const char *path) {
    disk.has_lost_checkpoint |= ends_with(path, ".checkpoint");
    return __real_remove(path);
}
// NOLINTEND(bugprone-reserved-identifier)

static bool was_synced(const char *path) {
    struct stat wanted;
    assert_int_equal(stat(path, &wanted), 0);
    for (const struct stat *s = disk.synced; s < disk.synced + disk.count; s++)
        if (s->st_ino == wanted.st_ino && s->st_size == wanted.st_size)
            return true;
    return false;
}

static const struct {
    library_call *call;
    const char *words, *checkpoint;
    const char *outputs[6];
} jobs[] = {
    {esc_render,
     PICTURE "output=a/p.png field=b/f.npy stats=s.json",
     "a/p.png.checkpoint",
     {"a/p.png", "b/f.npy", "s.json", "a", "b", "."}},
    {esc_zoom, ZOOM "output=a/v.mp4", "a/v.mp4.checkpoint", {"a/v.mp4", "a"}},
    {esc_zoom,
     ZOOM "output=a/f/",
     "a/f.checkpoint",
     {"a/f/000000.png", "a/f/000001.png", "a/f/000002.png", "a/f", "a"}},
};

/* With `resume`, a job has a checkpoint from its first tile. */
static call_result run_job(size_t index, bool is_failing) {
    must("rm -rf a b; mkdir a b");
    memset(&disk, 0, sizeof disk);
    disk.is_failing = is_failing;
    return call_library(jobs[index].call, "%s resume=true", jobs[index].words);
}

static void outputs_are_synced_before_the_checkpoint_goes(void **state) {
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        assert_int_equal(run_job(i, false).status, ESC_OK);
        assert_true(disk.has_lost_checkpoint);
        for (size_t k = 0; k < COUNT_OF(jobs[i].outputs) && jobs[i].outputs[k]; k++)
            if (!was_synced(jobs[i].outputs[k]))
                FAIL_TEST("%s was not synced", jobs[i].outputs[k]);
    }
}

static void a_failed_sync_keeps_the_checkpoint(void **state) {
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        const call_result result = run_job(i, true);
        ASSERT_CONTAINS(result.error, "Input/output error");
        assert_true(path_exists(jobs[i].checkpoint));
    }
}

static void a_job_with_no_checkpoint_syncs_nothing(void **state) {
    memset(&disk, 0, sizeof disk);
    assert_int_equal(call_library(esc_render, PICTURE "output=short.png").status, ESC_OK);
    /* A very slow machine may have needed one after all. */
    assert_int_equal(disk.count != 0, disk.has_lost_checkpoint);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(outputs_are_synced_before_the_checkpoint_goes),
        cmocka_unit_test(a_failed_sync_keeps_the_checkpoint),
        cmocka_unit_test(a_job_with_no_checkpoint_syncs_nothing),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
