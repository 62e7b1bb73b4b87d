// sextant: reads campaign files, calls the coordinator, shows results.

#include "client/commands.h"

int main(int argc, char** argv) {
  sextant::Commands commands;
  return commands.run(argc, argv);
}
