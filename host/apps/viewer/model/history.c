#include "history.h"

#include "view.h"

#include <glib/gstdio.h>

enum { FORMAT_VERSION = 1, MOST_ENTRIES = 512, SAVE_DELAY_MS = 300 };
enum { SMALL_STEP_US = 400000, ADJUSTMENT_US = 1000000 };
#define GROUP "history"

/* On a thread of its own, as waiting for the disk would stall the window. */
static void write_file(void *text, void *path) {
    g_autofree char *folder = g_path_get_dirname(path);
    g_mkdir_with_parents(folder, 0700);
    g_file_set_contents(path, text, -1, NULL);
    g_free(text);
}

static gboolean save(void *user) {
    history *h = user;
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_key_file_set_integer(file, GROUP, "format_version", FORMAT_VERSION);
    g_key_file_set_uint64(file, GROUP, "at", h->at);
    for (uint32_t i = 0; i < h->commands->len; i++) {
        g_autofree char *key = g_strdup_printf("view%u", i);
        g_key_file_set_string(file, GROUP, key, h->commands->pdata[i]);
    }
    g_thread_pool_push(h->writer, g_key_file_to_data(file, NULL, NULL), NULL);
    h->save_timer = 0;
    return G_SOURCE_REMOVE;
}

static void save_soon(history *h) {
    if (!h->save_timer)
        h->save_timer = g_timeout_add(SAVE_DELAY_MS, save, h);
}

static bool read_file(history *h) {
    g_autoptr(GKeyFile) file = g_key_file_new();
    if (!g_key_file_load_from_file(file, h->path, G_KEY_FILE_NONE, NULL) ||
        g_key_file_get_integer(file, GROUP, "format_version", NULL) != FORMAT_VERSION)
        return false;
    for (uint32_t i = 0; i < MOST_ENTRIES; i++) {
        g_autofree char *key = g_strdup_printf("view%u", i);
        char *command = g_key_file_get_string(file, GROUP, key, NULL);
        if (!command)
            break;
        g_ptr_array_add(h->commands, command);
    }
    const uint32_t at = (uint32_t)g_key_file_get_integer(file, GROUP, "at", NULL);
    h->at = MIN(at, MAX(h->commands->len, 1) - 1);
    return h->commands->len > 0;
}

char *history_open(history *h) {
    *h = (history){.commands = g_ptr_array_new_with_free_func(g_free)};
    h->path = g_build_filename(g_get_user_state_dir(), "escapade", "history.ini", NULL);
    h->writer = g_thread_pool_new(write_file, h->path, 1, FALSE, NULL);
    if (!g_file_test(h->path, G_FILE_TEST_EXISTS) || read_file(h))
        return NULL;
    g_autofree char *aside = g_strconcat(h->path, ".unreadable", NULL);
    g_rename(h->path, aside);
    return g_strdup_printf("the history could not be read, and is kept as %s", aside);
}

void history_close(history *h) {
    if (h->save_timer) {
        g_source_remove(h->save_timer);
        save(h);
    }
    g_thread_pool_free(h->writer, FALSE, TRUE);
    g_ptr_array_unref(h->commands);
    g_free(h->path);
}

const char *history_present(const history *h) {
    return h->commands->len ? h->commands->pdata[h->at] : NULL;
}

void history_add(history *h, char *command, step_kind kind) {
    const int64_t time = g_get_monotonic_time();
    const int64_t gap = kind == STEP_SMALL    ? SMALL_STEP_US
                        : kind == STEP_ADJUST ? ADJUSTMENT_US
                                              : 0;
    const bool goes_on = kind == h->last_kind && time - h->last_time < gap;
    /* A step that changes nothing has no entry for the next one to join. */
    if (kind != STEP_NONE && (goes_on || g_strcmp0(command, history_present(h)) != 0)) {
        h->last_kind = kind;
        h->last_time = time;
    }
    save_soon(h);
    if (h->commands->len &&
        (kind == STEP_NONE || goes_on || g_str_equal(command, history_present(h)))) {
        g_free(h->commands->pdata[h->at]);
        h->commands->pdata[h->at] = command;
        return;
    }
    if (h->commands->len)
        g_ptr_array_set_size(h->commands, (gint)h->at + 1);
    if (h->commands->len == MOST_ENTRIES)
        g_ptr_array_remove_index(h->commands, 0);
    g_ptr_array_add(h->commands, command);
    h->at = h->commands->len - 1;
}

void history_repeat(history *h) {
    g_ptr_array_insert(h->commands, (gint)h->at, g_strdup(history_present(h)));
    if (h->commands->len > MOST_ENTRIES)
        g_ptr_array_remove_index(h->commands, 0);
    else
        h->at++;
}

void history_end_step(history *h) {
    h->last_kind = STEP_NONE;
}

static bool has_next(const history *h, uint32_t from, int32_t way) {
    return way < 0 ? from > 0 : from + 1 < h->commands->len;
}

uint32_t history_next_change(const history *h, int32_t way) {
    return has_next(h, h->at, way) ? h->at + (uint32_t)way : h->at;
}

/* The furthest entry that way from `from` on which still has its place. */
static uint32_t end_of_place(const history *h, uint32_t from, int32_t way) {
    g_autofree char *place = place_of_command(h->commands->pdata[from]);
    for (; has_next(h, from, way); from += (uint32_t)way) {
        g_autofree char *next = place_of_command(h->commands->pdata[from + (uint32_t)way]);
        if (!g_str_equal(place, next))
            break;
    }
    return from;
}

uint32_t history_next_place(const history *h, int32_t way) {
    const uint32_t end = end_of_place(h, h->at, way);
    if (!has_next(h, end, way))
        return h->at;
    return way < 0 ? end - 1 : end_of_place(h, end + 1, way);
}

void history_travel(history *h, uint32_t to) {
    g_assert(to < h->commands->len);
    h->at = to;
    history_end_step(h);
    save_soon(h);
}
