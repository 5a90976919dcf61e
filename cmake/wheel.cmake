# What the Python wheel holds beside python/escapade. A wheel has no symbolic links, so the library
# has no version in its name.
set_property(TARGET escapade PROPERTY VERSION)
set_property(TARGET escapade PROPERTY SOVERSION)
install(TARGETS escapade DESTINATION escapade)
install(TARGETS ${programs} DESTINATION ${SKBUILD_SCRIPTS_DIR})

# To Ninja, the name `escapade` means the command's file, so the library cannot be asked for by it.
add_custom_target(escapade_wheel)
add_dependencies(escapade_wheel escapade escapade_programs)
