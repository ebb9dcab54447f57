cmake_minimum_required(VERSION 3.18)
file(STRINGS pyproject.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(pyasr VERSION ${version} LANGUAGES CXX)

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CXX_FLAGS)
  set(CMAKE_BUILD_TYPE Release)
endif()

option(PYASR_PYTHON "Build the Python extension" OFF)
option(PYASR_TESTS "Build the C++ tests" OFF)
option(PYASR_WERROR "Treat warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra $<$<BOOL:${PYASR_WERROR}>:-Werror>)
find_package(Threads REQUIRED)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS csrc/pyasr/*.cc)
add_library(pyasr STATIC ${core_sources})
add_library(pyasr::pyasr ALIAS pyasr)
target_include_directories(pyasr PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/csrc>)
target_compile_features(pyasr PUBLIC cxx_std_17)
target_link_libraries(pyasr PUBLIC Threads::Threads)

# One kernel source is built for each instruction set, and the processor picks at run time. Only these files may use
# wide instructions. Each is empty on another architecture.
set(simd csrc/pyasr/simd)
set_property(SOURCE ${simd}/avx512.cc ${simd}/avx2.cc ${simd}/neon.cc ${simd}/plain.cc
             PROPERTY COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O3> -ffp-contract=fast)
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" PYASR_X86)
if(PYASR_X86)
  set_property(SOURCE ${simd}/avx512.cc APPEND PROPERTY COMPILE_OPTIONS -mavx512f -mfma)
  set_property(SOURCE ${simd}/avx2.cc APPEND PROPERTY COMPILE_OPTIONS -mavx2 -mfma)
endif()

# These round as their NumPy oracles do, also on a processor that could fuse a product and a sum.
set_property(SOURCE csrc/pyasr/gmm/fmllr_policy.cc csrc/pyasr/timing/edges.cc PROPERTY COMPILE_OPTIONS -ffp-contract=off)

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/pyasr)
install(TARGETS pyasr EXPORT pyasrTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY csrc/pyasr TYPE INCLUDE FILES_MATCHING PATTERN "*.h")
install(EXPORT pyasrTargets NAMESPACE pyasr:: DESTINATION ${package_folder})
write_basic_package_version_file(pyasrConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES csrc/pyasrConfig.cmake ${PROJECT_BINARY_DIR}/pyasrConfigVersion.cmake DESTINATION ${package_folder})

if(PYASR_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)
  file(GLOB binding_sources CONFIGURE_DEPENDS csrc/python/*.cc)
  pybind11_add_module(_core NO_EXTRAS ${binding_sources})
  target_link_libraries(_core PRIVATE pyasr)
  # The bindings do no heavy work, and compile in half the time this way.
  target_compile_options(_core PRIVATE -O1)
endif()

if(PYASR_TESTS)
  enable_testing()
  file(GLOB test_sources CONFIGURE_DEPENDS tests/cpp/*_test.cc)
  foreach(source ${test_sources})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE pyasr)
    add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  endforeach()
endif()
