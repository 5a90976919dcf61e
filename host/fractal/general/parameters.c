#include "fractal/general/parameters.h"

#include "base/text.h"

#include <string.h>

typedef struct {
    const char *start;
    size_t length;
    char name[MAX_NAME_LENGTH + 2]; /* in lower case; too long a one is cut, but stays too long */
} list_item;

/* Returns false at the end of the list. */
static bool take_item(const char **rest, list_item *item) {
    *rest += strspn(*rest, " ,");
    *item = (list_item){*rest, .length = strcspn(*rest, ",")};
    for (size_t i = 0; i < MIN(strcspn(*rest, " =,"), sizeof item->name - 1); i++)
        item->name[i] = (char)lower_case(item->start[i]);
    *rest += item->length;
    return item->length;
}

static bool check_name(const list_item *item, const char *equals, const scope *names,
                       failure *why) {
    const size_t length = strlen(item->name);
    if (!equals || !length || name_length(item->name) != length || length > MAX_NAME_LENGTH ||
        item->start + length + strspn(item->start + length, " ") != equals)
        return REFUSE(why, "--param takes NAME=VALUE, as in a=0.5+0.1i,b=2, not '%.*s'",
                      (int)MIN(item->length, 60), item->start);
    if (is_reserved(item->name))
        return REFUSE(why, "--param cannot set %s, which has a meaning of its own%s", item->name,
                      same_word(item->name, "c") ? "; --julia gives c a value" : "");
    return names->count < MAX_PARAMETERS ||
           REFUSE(why, "--param has more than the limit of %d parameters", MAX_PARAMETERS);
}

static value_id parameter_part(emitter *e, value_id part, bool is_double) {
    return emit_parameter(e, is_double ? emit_unary(e, DO_TO_DOUBLE, part) : part);
}

bool emit_parameters(emitter *e, const char *text, bool are_doubles, expression *scratch,
                     scope *names, failure *why) {
    for (list_item item; take_item(&text, &item);) {
        const char *equals = memchr(item.start, '=', item.length);
        complex_value value;
        TRY(check_name(&item, equals, names, why));
        TRY(parse_expression("--param", equals + 1, (size_t)(text - equals - 1), 1, scratch, why));
        TRY(emit_expression(e, scratch, 0, &(scope){0}, &value, why));
        if (!mpfr_number_p(e->constants[value.x]) || !mpfr_number_p(e->constants[value.y]))
            return REFUSE(why, "--param %s is not finite", item.name);
        value.x = parameter_part(e, value.x, are_doubles);
        value.y = parameter_part(e, value.y, are_doubles);
        set_in_scope(names, item.name, value);
    }
    return true;
}

/* The text of its value, up to the next comma; or NULL. */
static const char *find_value(const char *list, const char *name) {
    const char *value = NULL;
    for (list_item item; take_item(&list, &item);) {
        const char *equals = memchr(item.start, '=', item.length);
        if (same_word(item.name, name))
            value = equals ? equals + 1 : list;
    }
    return value;
}

void merge_parameters(const char *given, const char *others, buffer *out) {
    for (list_item item; take_item(&others, &item);)
        if (!find_value(given, item.name))
            buffer_printf(out, "%.*s,", (int)item.length, item.start);
    buffer_printf(out, "%s", given);
}

bool blend_parameters(const char *from, const char *to, double share, buffer *out) {
    char number[NUMBER_TEXT_SIZE];
    const char *rest = to;
    for (list_item item; take_item(&rest, &item);)
        TRY(find_value(from, item.name));
    rest = from;
    for (list_item item; take_item(&rest, &item);) {
        const char *first = find_value(from, item.name), *last = find_value(to, item.name);
        TRY(last);
        const int first_length = (int)strcspn(first, ",");
        buffer_printf(out, "%s%s=(%.*s)+((%.*s)-(%.*s))*%s", out->size ? "," : "", item.name,
                      first_length, first, (int)strcspn(last, ","), last, first_length, first,
                      format_number(share, number));
    }
    return true;
}
