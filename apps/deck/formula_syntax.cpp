// One function for each level of precedence, from the loosest down. & and | bind more loosely than
// comparisons, unlike Python's, which refuses real numbers wherever that would matter.
#include <algorithm>
#include <anechoic/apps/deck/deck_text.hpp>
#include <anechoic/apps/deck/formula_language.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <cctype>

namespace anechoic::app {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
bool is_word_letter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

std::string with_plain_signs(std::string formula) {
  for (const LookAlike& sign : look_alikes()) {
    const std::string pasted = sign.pasted;
    for (auto at = formula.find(pasted); at != std::string::npos; at = formula.find(pasted, at))
      formula.replace(at, pasted.size(), sign.plain);
  }
  return formula;
}

class Translator {
 public:
  explicit Translator(const std::string& formula)
      : typed_(formula), source_(with_plain_signs(formula)) {
    advance();
  }

  std::string run() {
    std::string whole = conditional();
    if (!token_.empty()) unexpected("an operator");
    return whole;
  }

 private:
  using Level = std::string (Translator::*)();

  [[noreturn]] void refuse(const std::string& why) const {
    throw InputError(text("cannot read \"", typed_, "\": ", why));
  }

  bool between_digits(std::size_t comma) const {
    return comma > 0 && source_[comma] == ',' && is_digit(source_[comma - 1]) &&
           is_digit(source_[comma + 1]);
  }

  [[noreturn]] void refuse_comma(std::size_t at) const {
    throw InputError(text("\"", typed_, "\" has a decimal comma; write ", source_[at - 1], ".",
                          source_[at + 1], " with a point"));
  }

  [[noreturn]] void unexpected(const std::string& wanted) const {
    if (between_digits(start_)) refuse_comma(start_);
    if (token_ == "=") throw InputError(text("\"", typed_, "\" has a lone =; write == to compare"));
    if (token_ == "j") refuse("it takes no imaginary numbers; give a complex value as [re, im]");
    refuse(token_.empty()
               ? "it ends where " + wanted + " should follow"
               : text(wanted, " should stand where \"", token_, "\" does, at place ", start_ + 1));
  }

  void skip_while(bool (*belongs)(char)) {
    while (belongs(source_[end_])) ++end_;
  }

  void skip_number() {
    const auto digits = [](char letter) { return is_digit(letter) || letter == '_'; };
    skip_while(digits);
    if (source_[end_] == '.') ++end_;
    skip_while(digits);
    if (source_[end_] != 'e' && source_[end_] != 'E') return;
    const std::size_t first = end_ + (source_[end_ + 1] == '-' || source_[end_ + 1] == '+' ? 2 : 1);
    if (!is_digit(source_[first])) return;
    end_ = first;
    skip_while(digits);
  }

  void advance() {
    skip_while([](char letter) { return std::isspace(static_cast<unsigned char>(letter)) != 0; });
    start_ = end_;
    const char letter = source_[end_];
    if (is_digit(letter) || (letter == '.' && is_digit(source_[end_ + 1]))) {
      skip_number();
    } else if (is_word_letter(letter)) {
      skip_while([](char next) { return is_word_letter(next) || next == '.'; });
    } else if (static_cast<unsigned char>(letter) > 127) {
      ++end_;
      skip_while([](char next) { return (static_cast<unsigned char>(next) & 0xC0) == 0x80; });
      refuse("\"" + source_.substr(start_, end_ - start_) +
             "\" is no sign of a formula; type it in ASCII");
    } else if (end_ < source_.size()) {
      const std::vector<std::string> pairs{"**", "//", "<=", ">=", "==", "!=", "&&", "||"};
      end_ += 1 + std::count(pairs.begin(), pairs.end(), source_.substr(end_, 2));
    }
    token_ = source_.substr(start_, end_ - start_);
  }

  /// Takes the next token if it is one of those given.
  std::string take(std::initializer_list<const char*> tokens) {
    if (std::find(tokens.begin(), tokens.end(), token_) == tokens.end()) return "";
    std::string taken = token_;
    advance();
    return taken;
  }
  bool took(std::initializer_list<const char*> tokens) { return !take(tokens).empty(); }

  void expect(const char* token) {
    if (!took({token})) unexpected(text("\"", token, "\""));
  }

  /// Bounds the depth of calls, and the growth that chained comparisons bring.
  std::string nested(Level level) {
    constexpr int deepest = 200;
    constexpr std::size_t longest = 20'000;
    if (++depth_ > deepest) refuse("it is nested too deeply");
    std::string part = (this->*level)();
    if (part.size() > longest) refuse("it is too long; move parts of it to [constants]");
    --depth_;
    return part;
  }

  std::string conditional() {
    std::string first = either();
    if (took({"?"})) {
      const std::string then = nested(&Translator::conditional);
      expect(":");
      return first + "?" + then + ":" + nested(&Translator::conditional);
    }
    if (!took({"if"})) return first;
    const std::string condition = either();
    expect("else");
    return condition + "?" + first + ":" + nested(&Translator::conditional);
  }

  /// Python's `or` and `and` give one of their operands, while C's || and && give 0 or 1.
  std::string joined(Level operand, const char* word, const char* sign, const char* function) {
    std::string left = (this->*operand)();
    for (std::string taken; !(taken = take({word, sign})).empty();) {
      const std::string right = (this->*operand)();
      left = taken == word ? text(function, "(", left, ",", right, ")") : text(left, sign, right);
    }
    return left;
  }
  std::string either() { return joined(&Translator::both, "or", "||", "_or"); }
  std::string both() { return joined(&Translator::negation, "and", "&&", "_and"); }

  std::string negation() {
    return took({"not"}) ? "_not(" + nested(&Translator::negation) + ")" : mask_union();
  }

  std::string masks(Level operand, const char* sign) {
    std::string all = (this->*operand)();
    if (token_ != sign) return all;
    while (took({sign})) all += text(sign, sign, (this->*operand)());
    return "(" + all + ")";
  }
  std::string mask_union() { return masks(&Translator::mask_intersection, "|"); }
  std::string mask_intersection() { return masks(&Translator::comparison, "&"); }

  std::string comparison() {
    std::string left = sum();
    std::vector<std::string> links;
    for (std::string sign; !(sign = take({"<", "<=", ">", ">=", "==", "!="})).empty();) {
      const std::string right = sum();
      links.push_back(text(left, sign, right));
      left = right;
    }
    if (links.empty()) return left;
    return links.size() == 1 ? links.front() : "(" + join(links, "&&") + ")";
  }

  std::string sum() {
    std::string all = product();
    for (std::string sign; !(sign = take({"+", "-"})).empty();) all += sign + product();
    return all;
  }

  std::string product() {
    std::string all = with_sign();
    for (std::string sign; !(sign = take({"*", "/", "%", "//"})).empty();) {
      const std::string right = with_sign();
      all = sign == "*" || sign == "/"
                ? text(all, sign, right)
                : text(sign == "%" ? "mod(" : "floor_divide(", all, ",", right, ")");
    }
    return all;
  }

  std::string with_sign() {
    const std::string sign = take({"-", "+", "~", "!"});
    if (sign.empty()) return power();
    const std::string operand = nested(&Translator::with_sign);
    return sign == "+" ? operand : (sign == "-" ? "(-" : "_not(") + operand + ")";
  }

  std::string power() {
    const std::string base = atom();
    return took({"**", "^"}) ? base + "^" + nested(&Translator::with_sign) : base;
  }

  std::string atom() {
    if (took({"("})) {
      const std::string inside = nested(&Translator::conditional);
      expect(")");
      return "(" + inside + ")";
    }
    std::string word = token_;
    if (word.empty() || !(is_word_letter(word[0]) || (word[0] == '.' && word.size() > 1)))
      unexpected("a number or a name");
    advance();
    if (is_digit(word[0]) || word[0] == '.') {
      word.erase(std::remove(word.begin(), word.end(), '_'), word.end());
      return word;
    }
    return took({"("}) ? call(word) : name(word);
  }

  std::string name(const std::string& word) const {
    if (word == "True" || word == "False") return word == "True" ? "1" : "0";
    if (word.find('.') == std::string::npos) return word;
    for (const std::string module : {"np.", "numpy.", "math."}) {
      if (word == module + "pi") return "pi";
      if (word == module + "tau") return "(2*pi)";
      if (word == module + "e") return "exp(1)";
      if (word == module + "inf") return "(1/0)";
    }
    refuse("\"" + word + "\" is not known");
  }

  std::string call(const std::string& function) {
    const bool listed = took({"["});
    std::vector<std::string> arguments{nested(&Translator::conditional)};
    std::size_t tight_comma = 0;
    bool spaced = false;
    while (token_ == ",") {
      if (between_digits(start_)) tight_comma = start_;
      spaced = spaced || source_[end_] == ' ';
      advance();
      arguments.push_back(nested(&Translator::conditional));
    }
    if (listed) expect("]");
    expect(")");
    // A list such as max(1,5, t) mixes a decimal comma with one that separates.
    if (tight_comma > 0 && spaced) refuse_comma(tight_comma);
    const auto count = static_cast<int>(arguments.size());
    if (tight_comma > 0 && !takes(function, count) && takes(function, count - 1))
      refuse_comma(tight_comma);
    const std::string known = find_function(function, count);
    if (known == "where")
      return text("((", arguments[0], ")?", arguments[1], ":", arguments[2], ")");
    return known + "(" + join(arguments, ",") + ")";
  }

  static bool takes(const std::string& function, int count) {
    try {
      return !find_function(function, count).empty();
    } catch (const InputError&) {
      return false;
    }
  }

  const std::string& typed_;
  std::string source_;
  std::string token_;
  std::size_t start_ = 0;
  std::size_t end_ = 0;
  int depth_ = 0;
};

}  // namespace

std::string to_muparser(const std::string& formula) { return Translator(formula).run(); }

}  // namespace anechoic::app
