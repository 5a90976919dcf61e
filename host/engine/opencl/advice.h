/* Helping people to a GPU that their system has, but that OpenCL does not offer. */
#pragma once

#include "base/reporter.h"
#include "engine/opencl/discovery.h"

#define PCI_DEVICES "/sys/bus/pci/devices"

/* Warns of each such GPU in `pci_folder`, with what it needs. Unless it `repeats`, it says that
 * only once to each user. */
void advise_on_missing_gpus(const device_list *list, const char *pci_folder, bool repeats,
                            reporter *log);
