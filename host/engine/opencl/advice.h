/* Advice for users whose machine has a GPU that OpenCL does not offer. */
#pragma once

#include "base/reporter.h"
#include "engine/opencl/discovery.h"

#define PCI_DEVICES "/sys/bus/pci/devices"

/* Warns of each such GPU in `pci_folder`, and says what driver it needs. Unless `repeats` is set,
 * each user is warned only once about each vendor. */
void advise_on_missing_gpus(const device_list *list, const char *pci_folder, bool repeats,
                            reporter *log);
