// sextant: reads campaign files, calls the coordinator, shows results.

#include "client/commands.h"

int main(int argc, char** argv) {
  sextant::Commands commands;
  sextant::add_setup_commands(commands);
  sextant::add_run_commands(commands);
  sextant::add_tune_command(commands);
  sextant::add_result_commands(commands);
  sextant::add_steering_commands(commands);
  sextant::add_service_commands(commands);
  return commands.run(argc, argv);
}
