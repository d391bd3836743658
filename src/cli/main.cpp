#include "cli/commands.hpp"
#include "write/interrupts.hpp"

int main(int argc, char** argv) {
  vorojoin::clean_up_on_interrupts();
  return static_cast<int>(vorojoin::run_program({argv + 1, argv + argc}));
}
