/* escapade-mpi: the same command line, on rank 0, with the other ranks making tiles for it. */
#include "base/os/program.h"
#include "command_line.h"
#include "commands/api/cluster.h"
#include "messages.h"
#include "terminal.h"

#include <mpi.h>
#include <stdlib.h>

static size_t rank_on_this_machine(void) {
    MPI_Comm machine;
    int rank = 0;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &rank);
    MPI_Comm_free(&machine);
    return (size_t)rank;
}

static int lead(esc_context *context, const esc_cluster *cluster, int argc, char **argv) {
    const int status = run_command_line(context, argc, argv);
    for (size_t peer = 1; peer <= cluster->peers; peer++)
        send_message(NULL, peer, NULL, 0);
    return status;
}

int main(int argc, char **argv) {
    int threading = MPI_THREAD_SINGLE, rank = 0, ranks = 1;
    argv = begin_program(&argc, argv);
    esc_prepare_environment();
    MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const esc_cluster cluster = {rank ? 0 : (size_t)ranks - 1, rank_on_this_machine(), send_message,
                                 receive_message, NULL};
    esc_context *context = esc_context_create();
    if (!context || threading < MPI_THREAD_SERIALIZED) {
        complain(context ? "this MPI cannot be called from threads" : "out of memory");
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    }
    esc_join_cluster(context, &cluster);
    const int status =
        rank ? terminal_finish(context, esc_serve(context)) : lead(context, &cluster, argc, argv);
    /* The leader would wait for ever on a rank that has lost touch with it. */
    if (rank && status)
        MPI_Abort(MPI_COMM_WORLD, status);
    esc_context_destroy(&context);
    MPI_Finalize();
    return status;
}
