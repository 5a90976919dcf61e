#include "base/os/program.h"
#include "command_line.h"

int main(int argc, char **argv) {
    argv = begin_program(&argc, argv);
    esc_prepare_environment();
    esc_context *context = esc_context_create();
    const int status = run_command_line(context, argc, argv);
    esc_context_destroy(&context);
    return status;
}
