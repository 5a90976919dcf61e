#include "engine/launch/strategy.h"

#include "base/text.h"
#include "engine/strategy/strategy_table.h"

#define AS_DECLARATION(name, file, host) extern const strategy_host host;
STRATEGIES(AS_DECLARATION)

#define AS_STRUCT(name, file, side) {name, file, .host = &(side)},
const strategy strategies[] = {STRATEGIES(AS_STRUCT)};
const size_t strategy_count = COUNT_OF(strategies);

const strategy *find_strategy(const char *name) {
    for (size_t i = 0; i < strategy_count; i++)
        if (same_word(strategies[i].name, name))
            return &strategies[i];
    return NULL;
}
