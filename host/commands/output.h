/* Opening the files that options name, and reporting them once written. */
#pragma once

#include "codecs/picture_file.h"
#include "options/options.h"

/* Opens the file that an option names, or `fallback`, or nothing if that is NULL. It warns of a
 * name that does not end in `extension`, unless that is NULL. A file that another option names
 * too is refused. */
bool open_output(output_file *file, const esc_options *options, option_id id, const char *fallback,
                 const char *extension, reporter *log, failure *why);

/* Opens -o, for a command that writes only PNG. */
bool open_png_output(output_file *file, const esc_options *options, const char *fallback,
                     reporter *log, failure *why);
/* Opens -o, for a command that writes a picture in any format. */
bool open_picture_output(output_file *file, const esc_options *options, const char *fallback,
                         reporter *log, failure *why);

/* Refuses an option that names the checkpoint of `output`, which is NULL if the job has none. */
bool check_checkpoint_name(const esc_options *options, const char *output, failure *why);

/* Tells the user of a committed file, unless none was asked for. */
void report_written(const output_file *file, reporter *log);

/* Whether a PNG is to have 16 bits a part. */
bool wants_words(const esc_options *options);
/* Completes it from the Output options. */
picture_spec picture_spec_of(const esc_options *options, picture_packing packing, uint32_t width,
                             uint32_t height, const char *location);
/* Says how many bytes a large job is likely to need beside `output`, and refuses it if it cannot
 * have even the least. One that has a checkpoint has written some already, and so is never refused.
 */
bool check_disk_space(const char *output, double least, double likely, reporter *log, failure *why);
