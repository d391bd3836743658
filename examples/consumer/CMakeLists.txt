cmake_minimum_required(VERSION 3.22)
project(locate_points LANGUAGES CXX)

find_package(vorojoin 0.1 REQUIRED)

add_executable(locate_points main.cpp)
target_link_libraries(locate_points PRIVATE vorojoin::vorojoin)
