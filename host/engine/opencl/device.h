/* One OpenCL device: what it is and, once opened, its queue and built kernels. */
#pragma once

#include "engine/opencl/opencl.h"

#include "base/os/process.h"
#include "base/reporter.h"
#include <stdatomic.h>

typedef struct built_kernel {
    struct built_kernel *next;
    /* Hashes of the program_spec, and of the full source, options and driver. `key` names the entry
     * in the disk cache. */
    uint64_t identity, key;
    cl_program program;
    cl_kernel kernel;
    size_t max_group, warp;
    double idle_seconds; /* the duration of a launch with no work; 0 until measured */
    bool was_tried;      /* This process has run it in a check. */
    /* It has matched the scalar reference, in this process or an earlier one. */
    bool has_passed;
} built_kernel;

/* A program that another process is building; see builder.h. */
typedef struct {
    uint64_t key; /* 0 if there is none */
    double start;
    process process;
} background_build;
enum { MOST_BUILDS = 4 };

typedef struct device device;

/* A command queue. A GPU has two, so that one queue's last launches and read-back overlap the
 * other's work. */
typedef struct {
    device *device;
    /* Held while the queue has work. PoCL's basic driver deadlocks if one thread queues behind
     * another. */
    os_mutex lock;
    cl_command_queue queue;
    /* A launch's status is read from a discrete GPU into pinned memory. Any other read would make
     * NVIDIA's driver spin a core until the kernel ends. */
    cl_mem pinned;
    void *staging;
} device_queue;

/* What measure_rates() has found. All fields are 0 until it has run. */
typedef struct {
    double f32_rate;    /* multiplications or additions a second */
    double fma_cost;    /* the time of a float's fma(), in those operations */
    double fp64_cost;   /* the same for a double's fma(); 0 without fp64 */
    double event_scale; /* what the driver's times must be multiplied by */
} device_rates;

struct device {
    cl_platform_id platform_id;
    cl_device_id id;
    char name[256], vendor[256], platform[256], driver[256], version[256];
    bool is_gpu, is_cpu, has_fp64, shares_memory;
    uint32_t vendor_id, compute_units, megahertz;
    uint32_t unit_lanes;                    /* floats that a GPU's compute unit works on at once */
    uint32_t least_sub_group;               /* of an Intel GPU, or 0 */
    uint32_t native_floats, native_doubles; /* lanes in a vector register */
    /* Trips after which the driver silently ends a work-item's loops, or 0. */
    uint32_t max_loop_trips;
    uint32_t failed_builds; /* programs that its compiler has refused */
    uint64_t max_allocation, memory, local_memory;
    size_t max_group;
    device_rates rates;

    reporter *watcher;   /* of the context that it belongs to, or NULL */
    const char *builder; /* the path of the command, from that context; or NULL */
    background_build builds[MOST_BUILDS];
    cl_context context;
    device_queue queues[2];
    /* The queues share kernels, and a kernel has only one set of arguments. */
    os_mutex kernel_lock;
    /* How often the device has been opened. Kernels and buffers from an earlier opening are
     * invalid. */
    uint32_t openings;
    uint32_t failed_arithmetics; /* a bit for each with a kernel that did not build, or was wrong */
    atomic_bool has_faulted;
    bool is_wrong;          /* Even its f32 has failed, and so has all that could stand in. */
    bool has_faulty_ballot; /* A kernel has failed that worked without a ballot. */
    bool has_read_tuning, has_tried_rates;
    built_kernel *kernels;
    struct json_t *tuning; /* its entries in the tuning file, or NULL */
};

/* Does nothing if the device is already open. */
bool device_open(device *d, failure *why);
/* Drops the context, as one must after a fault. The device can be opened again. */
void device_close(device *d);

/* If `host` is not NULL, the buffer uses that host memory. */
cl_mem device_allocate(device *d, size_t size, void *host, failure *why);
void device_release(cl_mem *memory);
bool queue_write_at(device_queue *q, cl_mem to, size_t offset, const void *from, size_t size,
                    failure *why);
bool queue_write(device_queue *q, cl_mem to, const void *from, size_t size, failure *why);
bool queue_read(device_queue *q, cl_mem from, void *to, size_t size, failure *why);
/* Makes what kernels wrote to a buffer of host memory visible to the host. */
bool queue_share(device_queue *q, cl_mem memory, size_t size, failure *why);

typedef struct {
    const void *value;
    size_t size;
} kernel_argument;

typedef struct {
    cl_kernel kernel;
    const kernel_argument *arguments;
    size_t argument_count;
    size_t items, group; /* `items` is a multiple of `group` */
    bool polls; /* sleep while waiting, as some GPU drivers spin a core in a blocking wait */
    /* Optionally, a few bytes to read back within the same wait: */
    cl_mem status;
    void *status_copy;
    size_t status_size;
    const char *name; /* for messages and traces; or NULL */
    double timeout;   /* the seconds after which it is reported as endless, or 0 */
} launch;

/* Runs a kernel and waits for it, so a queue never holds more than one. `seconds` gets its
 * duration, by the device's clock if the driver has one. */
bool queue_launch(device_queue *q, const launch *l, double *seconds, failure *why);
