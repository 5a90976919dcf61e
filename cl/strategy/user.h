/* What user.cl and host/engine/strategy/user_strategy.c share. */

enum { SAVED_NUMBERS = 8 };

typedef struct {
    uint32_t round;         /* the most steps between two checks of the budget */
    uint32_t width, height; /* of the whole picture */
} user_args;
