// Reads the log of another engine's search.

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/api/brought_trace.hpp"
#include "core/io/bytes/json.hpp"
#include "core/io/reader/line_reader.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

/// Calls `use(line, number)` for each line that says something, until it returns false.
template <class Use>
void for_logged_lines(const std::filesystem::path& file, Use use) {
  ByteReader in = ByteReader::open(file);
  FileFacts facts;
  Reading reading{in, facts};
  decode_text(reading);
  LineReader lines(reading);
  while (const auto line = lines.next()) {
    const std::string_view text = trimmed(*line);
    if (!text.empty() && !text.starts_with('#') && !use(text, lines.number())) return;
  }
}

std::int64_t logged_id(std::string_view text) {
  if (const auto id = parse_id(text)) return *id;
  throw Error(fmt::format("{} is not an id, which is a whole number", quoted_text(text)));
}

void read_logged_ids(std::string_view text, std::size_t line, VisitLog& log) {
  constexpr std::string_view kBetween = " \t,;[]()";
  for (std::size_t begin = text.find_first_not_of(kBetween); begin != std::string_view::npos;) {
    const std::size_t end = std::min(text.find_first_of(kBetween, begin), text.size());
    log.visits.push_back({.line = line, .id = logged_id(text.substr(begin, end - begin))});
    begin = text.find_first_not_of(kBetween, end);
  }
}

/// Only measurements count: all other events follow from them. A log that has none, as one of an
/// engine that notes only where it stands, is the list of its `others`.
void read_logged_event(std::string_view text, std::size_t line, VisitLog& log,
                       std::vector<LoggedVisit>& others) {
  const nlohmann::json event = parse_json(text);
  const auto is = [&](const char* key, const char* word) {
    return event.contains(key) && event[key] == word;
  };
  if (is("event", "candidate"))
    throw Error("these are the steps of a build, and not those of a search");
  const bool measured = is("event", "distance");
  if (!measured && event.contains("event") && !is("event", "pop") && !is("event", "visit")) return;
  const auto row = event.find(event.contains("row") ? "row" : "id");
  if (row == event.end()) throw Error("it has neither a \"row\" nor an \"id\"");
  LoggedVisit visit{.line = line,
                    .id = logged_id(row->is_string() ? row->get<std::string>() : row->dump())};
  if (is("set", "query")) visit.side = Side::kQuery;
  if (is("set", "other")) visit.side = Side::kOther;
  if (event.contains("distance") && event["distance"].is_number())
    visit.distance = event["distance"].get<float>();
  (measured ? log.visits : others).push_back(visit);
}

}  // namespace

bool VisitLog::visits_queries() const {
  return std::ranges::any_of(visits, [](const LoggedVisit& at) { return at.side != Side::kData; });
}

VisitLog read_visit_log(const std::filesystem::path& file) {
  return naming(file.string(), [&] {
    VisitLog log{file.string()};
    std::vector<LoggedVisit> others;
    for_logged_lines(file, [&](std::string_view text, std::size_t line) {
      naming(fmt::format("line {}", line), [&] {
        text.starts_with('{') ? read_logged_event(text, line, log, others)
                              : read_logged_ids(text, line, log);
      });
      return true;
    });
    if (log.visits.empty()) {
      log.visits = std::move(others);
    } else {
      log.has_events = log.visits.front().distance.has_value();
    }
    if (log.visits.empty()) throw Error("it lists no visited row");
    return log;
  });
}

bool looks_like_visit_log(const std::filesystem::path& file) {
  constexpr std::size_t kLinesLookedAt = 20;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file, ignored)) return false;
  try {
    if (!looks_like_text(ByteReader::open(file).peek(4096))) return false;
    std::size_t fitting = 0;
    std::size_t looked = 0;
    for_logged_lines(file, [&](std::string_view text, std::size_t /*line*/) {
      const bool is_event = text.starts_with('{') && text.find("\"event\"") != text.npos &&
                            text.find('[') == text.npos;
      fitting += is_event || parse_id(text) ? 1 : 0;
      return ++looked < kLinesLookedAt && fitting > 0;
    });
    // One with a bad line is a log too, so that its message names the line.
    return 2 * fitting > looked;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace joinscope
