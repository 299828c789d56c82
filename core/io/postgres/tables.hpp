// What the server's catalogue says of a table of vectors.
#pragma once

#include <optional>

#include "core/io/postgres/connection.hpp"
#include "core/io/reader/reading.hpp"

namespace joinscope::postgres {

struct Column {
  std::string name;
  /// Of a domain, its base type: "vector", "_float4".
  std::string type;
  std::string type_schema;

  /// Only pgvector's own types can be searched by the server.
  [[nodiscard]] bool is_searchable() const { return type == "vector" || type == "halfvec"; }
  [[nodiscard]] bool holds_vectors() const {
    return is_searchable() || type == "_float4" || type == "_float8";
  }
  /// What to select: an array of numbers for a vector, and else text.
  [[nodiscard]] std::string selected() const;
};

/// One of pgvector's.
struct VectorIndex {
  std::string name;
  bool is_hnsw = false;
  /// Empty for an index on an expression.
  std::string column;
  /// Unset for one that JoinScope does not have.
  std::optional<Metric> metric;
  std::string operator_class;
  bool is_valid = true;
  bool is_partial = false;
  /// Of IVFFlat.
  std::size_t lists = 0;
};

struct Table {
  /// With its schema, and in quotes.
  std::string sql_name;
  std::vector<Column> columns;
  std::vector<std::string> primary_key;
  std::vector<VectorIndex> indexes;

  /// Null if there is none.
  [[nodiscard]] const Column* column(std::string_view name) const;
  /// The valid indexes on that column.
  [[nodiscard]] std::vector<VectorIndex> indexes_on(std::string_view name) const;
};

/// The one that the options name, or else the only one with vectors. Notes the choice in the facts.
Table choose_table(Connection& connection, Reading& reading);

}  // namespace joinscope::postgres
