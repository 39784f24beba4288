#include <anechoic/apps/commands/commands.hpp>
#include <anechoic/apps/deck/deck_text.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <iostream>

namespace anechoic::app {

Settings load_deck(const DeckOptions& deck, const mpi::Communicator& ranks,
                   bool lasers_as_in_format_1) {
  std::string bytes;
  on_first_rank(ranks, [&] { bytes = read_deck_file(deck.path); });
  Settings settings =
      read_settings(ranks.broadcast(bytes), deck.path, deck.overrides, lasers_as_in_format_1);
  for (const std::string& warning : settings.warnings) {
    if (ranks.rank() == 0) std::cerr << "warning: " << warning << "\n";
  }
  return settings;
}

}  // namespace anechoic::app
