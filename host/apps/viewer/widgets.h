/* Small pieces of layout. */
#pragma once

#include "viewer.h"

/* Zeroed memory that lasts as long as the widget. */
void *widget_state(GtkWidget *widget, size_t size);
/* These add the widget to a box, and return it. */
GtkWidget *append(GtkWidget *box, GtkWidget *child);
GtkWidget *add_row(GtkWidget *box, const char *label, GtkWidget *control);
GtkWidget *add_heading(GtkWidget *box, const char *text);
GtkWidget *add_note(GtkWidget *box, const char *text);
GtkWidget *add_mistake_label(GtkWidget *box);
/* A row for buttons of equal width. */
GtkWidget *add_button_row(GtkWidget *box);

GtkWidget *make_page(void);
GtkWidget *make_button(const char *label, GCallback on_click, void *user);
GtkWidget *make_action_button(const char *label, const char *action);
/* NULL hides it. */
void show_mistake(GtkWidget *label, const char *mistake);
void set_label(GtkWidget *label, const char *text);
bool has_focus_within(GtkWidget *widget);
/* Gives the keys back to the picture, from a widget of its window. */
void return_keys(GtkWidget *from);
/* How many pixels there are to one of the window's units. */
double density_of(GtkWidget *widget);

/* A button with a picture above its name. `picture` gets the picture, for the caller to fill. */
GtkWidget *make_tile(const char *name, GtkWidget **picture);
/* A frame of one row is a palette's colours, which are stretched to fill the picture. */
void show_frame(GtkWidget *picture, const frame *f);

/* Escape closes it. `content` gets its box. */
GtkWindow *make_dialog(GtkWindow *parent, const char *title, GtkWidget **content);
/* It shares the frame's pixels, and holds a reference to them. */
cairo_surface_t *surface_of(frame *f);
