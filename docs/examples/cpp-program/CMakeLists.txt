cmake_minimum_required(VERSION 3.18)
project(pyasr_examples LANGUAGES CXX)

find_package(pyasr 0.1 REQUIRED)
foreach(name align_wav recognize_wav score_frames find_paths grow_tree adapt_means)
  add_executable(${name} ${name}.cc)
  target_link_libraries(${name} PRIVATE pyasr::pyasr)
endforeach()
