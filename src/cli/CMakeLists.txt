vorojoin_layer(cli
  SOURCES arguments.cpp commands.cpp console.cpp info_command.cpp input_options.cpp
          join_command.cpp match_options.cpp output_options.cpp precompute_command.cpp
          progress_bar.cpp report_option.cpp stats.cpp summarize_command.cpp validate_command.cpp
  USES info join precompute report summarize validate
  LINKS Boost::program_options nlohmann_json::nlohmann_json)
target_compile_definitions(vorojoin_cli PRIVATE VOROJOIN_VERSION="${PROJECT_VERSION}")

add_executable(vorojoin main.cpp)
target_link_libraries(vorojoin PRIVATE vorojoin_cli)

add_executable(write_manual write_manual.cpp)
target_link_libraries(write_manual PRIVATE vorojoin_cli)
target_compile_definitions(write_manual PRIVATE VOROJOIN_VERSION="${PROJECT_VERSION}")
