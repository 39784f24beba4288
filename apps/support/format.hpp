// Builds messages.
#pragma once

#include <sstream>
#include <string>
#include <vector>

namespace anechoic::app {

/// Prints its arguments one after another, numbers to six digits.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream out;
  (out << ... << parts);
  return out.str();
}

/// The shortest decimal that reads back as the same number.
std::string exact(double value);
/// A number in the form 1.2e-05.
std::string scientific(double value, int decimals = 1);
std::string byte_size(double bytes);
std::string duration(double seconds);
/// A number in millions, with at least two digits.
std::string millions(double count);
/// A run's speed, in cells and in any particles.
std::string speed(double cells_a_second, double particles_a_second);
std::string join(const std::vector<std::string>& parts, const std::string& separator);
/// The parts between the separators. An empty last part is left out.
std::vector<std::string> split(const std::string& line, char separator);

std::string lower_case(std::string word);
/// Whether a name has only letters, digits and _, and no digit first.
bool is_identifier(const std::string& name);

/// "did you mean …?" for a near miss, or else the list of choices.
std::string suggestion(const std::string& word, const std::vector<std::string>& choices);

}  // namespace anechoic::app
