#pragma once

/* Becomes the viewer, with the same arguments. Returns an exit status only if it cannot. */
int start_viewer(const char **arguments);
