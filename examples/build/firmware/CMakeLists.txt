cmake_minimum_required(VERSION 3.20)
project(receiver C)

find_program(CSE_GEN cse-gen REQUIRED)
set(spec "${CMAKE_CURRENT_SOURCE_DIR}/link.yaml")
set(out "${CMAKE_CURRENT_BINARY_DIR}/link")
set(working_dir "${CMAKE_CURRENT_BINARY_DIR}")

# CMake makes the paths in a depfile absolute, and Ninja may then split them at
# these characters and run cse-gen in every build. The old policy leaves
# them relative.
if(CMAKE_GENERATOR MATCHES "Ninja" AND spec MATCHES "[&'^`]")
  cmake_policy(SET CMP0116 OLD)
  set(working_dir "${CMAKE_BINARY_DIR}")
endif()
file(RELATIVE_PATH relative_out "${working_dir}" "${out}")

# cse-gen leaves unchanged files alone, so only design.json is touched, and
# the compiler runs only when the C has changed.
add_custom_command(
  OUTPUT "${out}/design.json"
  BYPRODUCTS "${out}/c/link.c" "${out}/c/link.h"
  COMMAND "${CSE_GEN}" "${spec}" -q -o "${relative_out}" --depfile "${out}.d"
  COMMAND "${CMAKE_COMMAND}" -E touch "${out}/design.json"
  DEPENDS "${spec}"
  DEPFILE "${out}.d"
  WORKING_DIRECTORY "${working_dir}"
  VERBATIM)
add_custom_target(link_sources DEPENDS "${out}/design.json")

add_executable(receiver main.c "${out}/c/link.c")
add_dependencies(receiver link_sources)
target_include_directories(receiver PRIVATE "${out}/c")
