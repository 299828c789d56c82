#include "core/io/postgres/connection.hpp"

#include <fmt/format.h>
#include <libpq-fe.h>
#include <poll.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "core/support/server_address.hpp"

namespace joinscope::postgres {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

constexpr auto kConnectionLimit = 15s;
/// It gives way to a statement_timeout that the user or the server has set.
constexpr std::chrono::milliseconds kStatementLimit = 120s;
/// A server that has not even reported its own time-out by then is taken to be lost.
constexpr auto kGrace = 10s;
constexpr int kRowsAtOnce = 2000;

/// Takes a big-endian number off the front.
std::uint64_t take_number(std::string_view& bytes, std::size_t size) {
  if (bytes.size() < size) throw Error("the server sent an array that is cut short");
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < size; ++i) value = value << 8U | static_cast<std::uint8_t>(bytes[i]);
  bytes.remove_prefix(size);
  return value;
}

std::string on_one_line(std::string_view text) {
  std::string line;
  for (const char letter : text) {
    const bool is_space = letter == '\n' || letter == '\t' || letter == ' ';
    if (!is_space || (!line.empty() && line.back() != ' ')) line += is_space ? ' ' : letter;
  }
  if (line.ends_with(' ')) line.pop_back();
  return line;
}

/// libpq would quote a bad address, and take a part of an unescaped password for the host.
void check_address(const std::string& address) {
  const std::size_t at = address.rfind('@');
  const bool is_ambiguous =
      at != address.npos && address.find_first_of("@/?", address.find("//") + 2) != at;
  PQconninfoOption* options = is_server_address(address) && !is_ambiguous
                                  ? PQconninfoParse(address.c_str(), nullptr)
                                  : nullptr;
  if (options == nullptr) {
    throw UsageError(fmt::format(
        "{} is no valid address: it has the form postgresql://USER@HOST:PORT/DATABASE, and any of "
        "the marks @ / ? & % within a name or a password must be escaped, as %40 for @",
        without_passwords(address)));
  }
  PQconninfoFree(options);
}

Rows fetch_part(Connection& connection) {
  return connection.ask(fmt::format("FETCH {} FROM joinscope_rows", kRowsAtOnce));
}

}  // namespace

Rows::Rows(pg_result* result) : result_(result, PQclear) {}

int Rows::size() const {
  return PQntuples(result_.get());
}

bool Rows::is_null(int row, int column) const {
  return PQgetisnull(result_.get(), row, column) != 0;
}

std::string_view Rows::bytes(int row, int column) const {
  return {PQgetvalue(result_.get(), row, column),
          static_cast<std::size_t>(PQgetlength(result_.get(), row, column))};
}

void Rows::read_numbers(int row, int column, std::vector<double>& numbers) const {
  numbers.clear();
  if (is_null(row, column)) return;
  // The number of axes, a flag and the type; then each axis; then each element after its size.
  std::string_view rest = bytes(row, column);
  for (std::uint64_t axes = take_number(rest, 4) + 1; axes > 0; --axes) take_number(rest, 8);
  while (!rest.empty()) {
    const std::uint64_t size = take_number(rest, 4);
    if (size == sizeof(float)) {
      numbers.push_back(std::bit_cast<float>(static_cast<std::uint32_t>(take_number(rest, 4))));
    } else {
      numbers.push_back(size == sizeof(double) ? std::bit_cast<double>(take_number(rest, 8)) : NAN);
    }
  }
}

Connection::Connection(const std::string& address, Progress progress)
    : server_(nullptr, PQfinish), progress_(std::move(progress)), time_limit_(kStatementLimit) {
  connect(address);
  ask("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
  const Rows own =
      ask("SELECT setting FROM pg_catalog.pg_settings WHERE name = 'statement_timeout'");
  if (own.size() == 1 && own.bytes(0, 0) != "0")
    time_limit_ = std::chrono::milliseconds(std::stoll(own.text(0, 0)));
  set("statement_timeout", std::to_string(time_limit_.count()));
  set("client_encoding", "UTF8");
  set("DateStyle", "ISO");
  set("TimeZone", "UTC");
  set("extra_float_digits", "3");
}

void Connection::connect(const std::string& address) {
  check_address(address);
  const std::array<const char*, 3> keys{"fallback_application_name", "dbname", nullptr};
  const std::array<const char*, 3> values{"JoinScope", address.c_str(), nullptr};
  server_.reset(PQconnectStartParams(keys.data(), values.data(), 1));
  if (!server_) throw std::bad_alloc();
  PQsetNoticeProcessor(
      server_.get(), [](void*, const char*) {}, nullptr);
  const auto deadline = Clock::now() + kConnectionLimit;
  for (auto state = PGRES_POLLING_WRITING; state != PGRES_POLLING_OK;
       state = PQconnectPoll(server_.get())) {
    if (state == PGRES_POLLING_FAILED || PQstatus(server_.get()) == CONNECTION_BAD)
      fail("cannot connect");
    wait_for(state == PGRES_POLLING_READING ? POLLIN : POLLOUT, deadline);
  }
}

Rows Connection::ask(const std::string& statement, const std::vector<std::string>& values) {
  constexpr const char* kLost = "the connection to the server was lost";
  progress_.check();
  std::vector<const char*> texts(values.size());
  std::ranges::transform(values, texts.begin(), &std::string::c_str);
  if (PQsendQueryParams(server_.get(), statement.c_str(), static_cast<int>(texts.size()), nullptr,
                        texts.data(), nullptr, nullptr, 1) == 0)
    fail(kLost);
  const auto deadline = Clock::now() + time_limit_ + kGrace;
  for (Rows answer;;) {
    while (PQisBusy(server_.get()) != 0) {
      wait_for(POLLIN, deadline);
      if (PQconsumeInput(server_.get()) == 0) fail(kLost);
    }
    pg_result* result = PQgetResult(server_.get());
    if (result == nullptr) return answer;
    answer = Rows(result);
    if (PQresultStatus(result) != PGRES_FATAL_ERROR) continue;
    const char* code = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const std::string_view state = code == nullptr ? "08" : code;
    if (state.starts_with("08") || state.starts_with("57P")) fail(kLost);
    const char* message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    throw Error(fmt::format("the server says: {}{}", message == nullptr ? state : message,
                            state == "57014" ? "; to allow more time, add "
                                               "options=-cstatement_timeout%3D1h to the address"
                                             : ""));
  }
}

void Connection::set(const std::string& setting, const std::string& value) {
  ask("SELECT pg_catalog.set_config($1, $2, true)", {setting, value});
}

void Connection::wait_for(short event, Clock::time_point deadline) {
  constexpr int kMillisecondsBetweenChecks = 50;
  pollfd socket{PQsocket(server_.get()), event, 0};
  while (poll(&socket, 1, kMillisecondsBetweenChecks) <= 0) {
    if (progress_.cancelled()) cancel();
    progress_.check();
    if (Clock::now() > deadline) throw Error("the server does not answer");
  }
}

void Connection::cancel() {
  if (PQstatus(server_.get()) != CONNECTION_OK) return;
  const std::unique_ptr<PGcancel, void (*)(PGcancel*)> request(PQgetCancel(server_.get()),
                                                               PQfreeCancel);
  std::array<char, 256> ignored{};
  PQcancel(request.get(), ignored.data(), static_cast<int>(ignored.size()));
}

void Connection::fail(std::string_view what) const {
  throw Error(fmt::format("{}: {}", what, on_one_line(PQerrorMessage(server_.get()))));
}

Cursor::Cursor(Connection& connection, std::string query, std::vector<std::string> values)
    : connection_(connection), query_(std::move(query)), values_(std::move(values)) {
  open();
}

void Cursor::open() {
  connection_.ask("CLOSE ALL");
  connection_.ask("DECLARE joinscope_rows NO SCROLL CURSOR FOR " + query_, values_);
  part_ = fetch_part(connection_);
  in_first_part_ = true;
}

bool Cursor::next() {
  if (++row_ == kRowsAtOnce) {
    part_ = fetch_part(connection_);
    row_ = 0;
    in_first_part_ = false;
  }
  return row_ < part_.size();
}

void Cursor::rewind() {
  if (!in_first_part_) open();
  row_ = -1;
}

std::string quoted_identifier(std::string_view name) {
  std::string text = "\"";
  for (const char letter : name) text.append(letter == '"' ? 2 : 1, letter);
  return text + '"';
}

}  // namespace joinscope::postgres
