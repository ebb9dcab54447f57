cmake_minimum_required(VERSION 3.18)
project(pyasr LANGUAGES CXX)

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
target_include_directories(pyasr PUBLIC csrc)
target_link_libraries(pyasr PUBLIC Threads::Threads)

# One kernel source is built for each instruction set, and the processor picks at run time. Only these files may use
# wide instructions. Each is empty on another architecture.
set(simd csrc/pyasr/simd)
set_property(SOURCE ${simd}/avx512.cc ${simd}/avx2.cc ${simd}/neon.cc ${simd}/plain.cc
             PROPERTY COMPILE_OPTIONS -O3 -ffp-contract=fast)
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" PYASR_X86)
if(PYASR_X86)
  set_property(SOURCE ${simd}/avx512.cc APPEND PROPERTY COMPILE_OPTIONS -mavx512f -mfma)
  set_property(SOURCE ${simd}/avx2.cc APPEND PROPERTY COMPILE_OPTIONS -mavx2 -mfma)
endif()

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
    add_test(NAME ${name} COMMAND ${name})
  endforeach()
endif()
