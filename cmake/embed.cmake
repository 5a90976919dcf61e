# Writes the C source OUTPUT, which defines SYMBOL: a list of the FILES' texts, and their
# paths within FOLDER.
set(arrays "")
set(rows "")
foreach(path IN LISTS FILES)
  file(RELATIVE_PATH name "${FOLDER}" "${path}")
  get_filename_component(stem "${path}" NAME_WE)
  string(MAKE_C_IDENTIFIER "text_${name}" array)
  file(READ "${path}" bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  string(APPEND arrays "static const unsigned char ${array}[] = {${bytes}0};\n")
  string(APPEND rows "    {\"${name}\", \"${stem}\", (const char *)${array}},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"base/embedded.h\"\n${arrays}"
                       "const embedded_file ${SYMBOL}[] = {\n${rows}    {0}};\n")
