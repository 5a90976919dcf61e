#include "messages.h"

#include "base/os/system.h"
#include "base/os/thread.h"

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

/* MPI counts in ints, so a message is its size and then chunks. */
enum { CHUNK = 1 << 30 };

/* The leader has a thread for each peer, and MPI is asked to bear only one at a time. */
static os_mutex lock = MUTEX_INITIALIZER;

/* MPI's own waits spin on a core that PoCL could use, so waiting for the other side naps. The head
 * of a message is sent synchronously, which leaves both sides ready for its body. That is polled
 * with no nap, as some transports move only one small fragment at each poll. */
static bool transfer(bool sends, bool is_head, size_t peer, void *bytes, int size) {
    MPI_Request request = MPI_REQUEST_NULL;
    int is_done = 0;
    mutex_lock(&lock);
    int code = sends ? MPI_Issend(bytes, size, MPI_BYTE, (int)peer, 0, MPI_COMM_WORLD, &request)
                     : MPI_Irecv(bytes, size, MPI_BYTE, (int)peer, 0, MPI_COMM_WORLD, &request);
    for (long nap = 10000; code == MPI_SUCCESS; nap += nap < 1000000 ? nap / 8 : 0) {
        code = MPI_Test(&request, &is_done, MPI_STATUS_IGNORE);
        if (is_done)
            break;
        mutex_unlock(&lock);
        if (is_head)
            sleep_seconds((double)nap * 1e-9);
        else
            yield_processor();
        mutex_lock(&lock);
    }
    MPI_Wait(&request, MPI_STATUS_IGNORE); /* It has completed, so this returns at once. */
    mutex_unlock(&lock);
    return code == MPI_SUCCESS;
}

static bool transfer_chunks(bool sends, size_t peer, char *bytes, size_t size) {
    for (size_t at = 0; at < size; at += CHUNK)
        if (!transfer(sends, false, peer, bytes + at, size - at < CHUNK ? (int)(size - at) : CHUNK))
            return false;
    return true;
}

int send_message(void *user, size_t peer, const void *bytes, size_t size) {
    (void)user;
    uint64_t head = size;
    return !transfer(true, true, peer, &head, sizeof head) ||
           !transfer_chunks(true, peer, (char *)bytes, size);
}

int receive_message(void *user, size_t peer, void *(*make_room)(void *sink, size_t size),
                    void *sink) {
    (void)user;
    uint64_t size = 0;
    void *bytes = transfer(false, true, peer, &size, sizeof size) ? make_room(sink, size) : NULL;
    return !bytes || !transfer_chunks(false, peer, bytes, size);
}
