/* Finding the machine's OpenCL devices, and choosing among them. */
#pragma once

#include "engine/opencl/device.h"

enum { MAX_DEVICES = 64 };

typedef struct {
    device *devices; /* in the drivers' order, which is how users number them */
    size_t count;
    bool has_loader, has_platform;
    os_thread searcher;
    bool is_searching; /* If so, nothing above may be read. */
} device_list;

/* The values are PCI vendor IDs. */
typedef enum { VENDOR_AMD = 0x1002, VENDOR_NVIDIA = 0x10de, VENDOR_INTEL = 0x8086 } gpu_vendor;

bool is_made_by(const device *d, gpu_vendor vendor);
uint32_t lanes_of_a_unit(const device *d);

/* See esc_prepare_environment(). */
void prepare_driver_environment(void);

/* Searches for devices, unless the list is already filled. Platforms and devices that do not answer
 * are skipped. */
bool discover_devices(device_list *list, failure *why);
/* Starts that search on a thread, as loading a driver takes as long as a small picture does. Either
 * discover_devices() or finish_discovery() must follow. */
bool begin_discovery(device_list *list, failure *why);
void finish_discovery(device_list *list);
void free_devices(device_list *list);

/* Fills `ranked` with all the devices, the likely fastest first. */
void rank_devices(const device_list *list, device *ranked[MAX_DEVICES]);
/* Finds a device by its index, or by any part of its name or its driver's name. */
device *find_device(const device_list *list, const char *wanted, failure *why);
/* Why the list is empty, and what to do about it. */
const char *no_device_advice(const device_list *list);
