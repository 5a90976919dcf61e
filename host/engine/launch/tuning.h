/* The tuning file: the best replenishment plan found for each device, driver and arithmetic. */
#pragma once

#include "engine/launch/plan.h"

/* A number in a plan that tuning may change. */
typedef struct {
    const char *name;
    size_t offset;
    uint32_t least, most;
} plan_setting;

const plan_setting *find_plan_setting(const char *name);

static inline uint32_t *plan_setting_in(plan *p, const plan_setting *setting) {
    return (uint32_t *)(void *)((char *)p + setting->offset);
}

/* Changes `p` if the tuning file has an entry for this device and arithmetic. The file is read once
 * for each device. A damaged file is ignored, with a warning to `log` unless that is NULL. */
void apply_tuning(plan *p, device *d, reporter *log);
bool store_tuning(const plan *p, device *d, reporter *log, failure *why);
