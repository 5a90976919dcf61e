#include "guide.h"

#include "base/embedded.h"
#include "base/text.h"
#include "markup.h"

static const char lanes[] =
    "A lane works on one pixel at a time, and the lanes of a processor's vector or a GPU's warp "
    "all step together. One pixel may need ten steps and its neighbour thousands, and nobody knows "
    "which until it has been iterated. A strategy is a rule for which pixel each lane works on. "
    "A strip is the pixels that one work-item holds in its lanes, and a batch is the steps that it "
    "takes between two tests for escape. "
    "The baselines are reference, which is plain C on every core, textbook and static.";

static const char comparison[] =
    "The strategies short and static differ only in who deals out the strips, so the gap between "
    "them is what a counter gains, by keeping the cores busy. "
    "The strategy replenish also refills single lanes, so its gap from short is what that gains, "
    "by keeping the lanes busy.";

static const char *const losses[] = {
    "Useful steps are those that a pixel needed. They cost every strategy the same.",
    "Idle lanes are steps that a vector or a warp took in a lane whose pixel had already ended, "
    "while it waited for the slowest lane, and steps that were replayed to find an exact count. "
    "Lane use is the share of all steps that were useful, and the maps show where the rest were "
    "spent.",
    "Idle cores at the end are cores or multiprocessors that had run out of work while another "
    "was still busy.",
    "Overhead is all the rest: testing for escape, starting pixels, storing results, moving orbits "
    "through memory, atomic counters, launches and transfers. It is the measured time less the "
    "other three, whose steps are counted and then priced at the device's best rate.",
};

static const struct {
    const char *name, *tutorial, *pseudocode;
} entries[] = {
    {"textbook", "1_pixel.cl",
     "launch a work-item for each pixel\n"
     "each work-item:\n"
     "    start its pixel\n"
     "    until it escapes or reaches the limit:\n"
     "        take one step, and test it\n"
     "    store its count\n"
     "# A warp lasts as long as its slowest pixel.\n"
     "# The hardware deals out the groups."},
    {"static", "3_short.cl",
     "launch enough work-items to fill the device\n"
     "work-item i of n:\n"
     "    for strips i, i + n, i + 2n, ...:\n"
     "        start a pixel in each lane\n"
     "        while any lane is running:\n"
     "            step all lanes, ended or not\n"
     "        store the strip's counts\n"
     "# A lane that ends waits for the slowest.\n"
     "# So does a core that had the easier strips."},
    {"long", "2_long.cl",
     "keep every pixel's z in global memory\n"
     "until all pixels have ended:\n"
     "    for each strip that has not ended:\n"
     "        load it\n"
     "        take a batch of steps, under a mask\n"
     "        if any lane is running, save it\n"
     "        otherwise store its counts\n"
     "# Ended lanes stay in their strips, and\n"
     "# every batch goes through memory."},
    {"short", "3_short.cl",
     "launch enough work-items to fill the device\n"
     "each work-item, until no strip is left:\n"
     "    take the next strip from a counter\n"
     "    start a pixel in each lane\n"
     "    while any lane is running:\n"
     "        step all lanes, ended or not\n"
     "    store the strip's counts\n"
     "# The counter keeps all cores busy, but\n"
     "# a lane that ends waits for the slowest."},
    {"replenish", "4_persistent.cl",
     "launch enough work-items to fill the device\n"
     "each work-item, until no pixel is left:\n"
     "    for each lane that is vacant:\n"
     "        take the next pixel from a counter\n"
     "    take a batch of steps in all lanes\n"
     "    for each lane that has ended:\n"
     "        store its count, and make it vacant\n"
     "# A lane waits only for the batch to end,\n"
     "# at the price of refilling lane by lane."},
    {"compact", "2_long.cl",
     "keep a table of the running pixels in memory\n"
     "until the table is empty:\n"
     "    for each strip of the table:\n"
     "        load it, and take a batch of steps\n"
     "        store the counts of the ended lanes\n"
     "        append the others to a second table\n"
     "    swap the two tables\n"
     "# Each pass starts with full lanes, but\n"
     "# every batch goes through memory."},
};

/* The kernels are in the page itself, so that the links work wherever it is sent. */
static void write_tutorial_kernels(buffer *out) {
    for (const embedded_file *file = embedded_kernels; file->name; file++) {
        size_t i = 0;
        while (i < COUNT_OF(entries) && !ends_with(file->name, entries[i].tutorial))
            i++;
        if (i == COUNT_OF(entries))
            continue;
        buffer_printf(out, "<h3 id=\"%s\">cl/%s</h3>\n", entries[i].tutorial, file->name);
        append_element(out, "pre", "%s", file->text);
    }
}

void write_guide(buffer *out) {
    append_element(out, "p", "%s", lanes);
    buffer_printf(out, "<ul>");
    for (size_t i = 0; i < COUNT_OF(losses); i++)
        append_element(out, "li", "%s", losses[i]);
    buffer_printf(out, "</ul>\n<h2>The strategies</h2>\n");
    append_element(out, "p", "%s", comparison);
    buffer_printf(out, "<div class=\"code\">");
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        buffer_printf(out, "<div><h3>%s</h3>", entries[i].name);
        append_element(out, "pre", "%s", entries[i].pseudocode);
        buffer_printf(
            out,
            "<p class=\"note\">The nearest tutorial kernel is <a href=\"#%s\">%s</a>.</p></div>\n",
            entries[i].tutorial, entries[i].tutorial);
    }
    buffer_printf(out, "</div>\n<h2>The tutorial's kernels</h2>\n");
    write_tutorial_kernels(out);
}
