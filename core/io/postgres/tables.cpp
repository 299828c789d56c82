#include "core/io/postgres/tables.hpp"

#include <algorithm>

#include "core/io/reader/container.hpp"

namespace joinscope::postgres {
namespace {

/// Each column with its type, or for a domain its base type.
constexpr const char* kTypedColumns = R"(
  pg_attribute a JOIN pg_type own ON own.oid = a.atttypid AND a.attnum > 0 AND NOT a.attisdropped
  JOIN pg_type t ON t.oid = coalesce(nullif(own.typbasetype, 0), own.oid))";

constexpr const char* kIndexes = R"(
  SELECT c.relname::text, am.amname::text, a.attname::text, o.opcname::text, i.indisvalid::text,
    (i.indpred IS NOT NULL)::text,
    coalesce(substring(array_to_string(c.reloptions, ',') FROM 'lists=([0-9]+)'), '100')
  FROM pg_index i JOIN pg_class c ON c.oid = i.indexrelid JOIN pg_am am ON am.oid = c.relam
    JOIN pg_opclass o ON o.oid = i.indclass[0]
    LEFT JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = i.indkey[0]
  WHERE i.indrelid = $1::oid AND am.amname IN ('hnsw', 'ivfflat') ORDER BY 1)";

constexpr const char* kPrimaryKey = R"(
  SELECT a.attname::text
  FROM pg_index i JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = ANY (i.indkey)
  WHERE i.indrelid = $1::oid AND i.indisprimary ORDER BY array_position(i.indkey::int2[], a.attnum))";

Rows list_tables(Connection& connection) {
  return connection.ask(std::string(R"(
    SELECT c.oid::text, n.nspname::text, c.relname::text, pg_table_is_visible(c.oid)::text,
      (NOT c.relispartition AND EXISTS (SELECT FROM )") +
                        kTypedColumns + R"(
        WHERE a.attrelid = c.oid AND t.typname IN ('vector', 'halfvec', '_float4', '_float8')))::text
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'm', 'v', 'f') AND n.nspname !~ '^(pg_|information_schema$)'
    ORDER BY 2, 3)");
}

std::optional<Metric> metric_of_class(std::string_view name) {
  if (name.ends_with("_l2_ops")) return Metric::kL2;
  if (name.ends_with("_cosine_ops")) return Metric::kCosine;
  if (name.ends_with("_ip_ops")) return Metric::kProduct;
  return std::nullopt;
}

void describe_table(Connection& connection, const std::string& id, Table& table) {
  const Rows columns =
      connection.ask(std::string("SELECT a.attname::text, t.typname::text, n.nspname::text FROM ") +
                         kTypedColumns +
                         " JOIN pg_namespace n ON n.oid = t.typnamespace WHERE a.attrelid = $1::oid"
                         " ORDER BY a.attnum",
                     {id});
  for (int i = 0; i < columns.size(); ++i)
    table.columns.push_back({columns.text(i, 0), columns.text(i, 1), columns.text(i, 2)});
  const Rows key = connection.ask(kPrimaryKey, {id});
  for (int i = 0; i < key.size(); ++i) table.primary_key.push_back(key.text(i, 0));
  const Rows found = connection.ask(kIndexes, {id});
  for (int i = 0; i < found.size(); ++i) {
    table.indexes.push_back({found.text(i, 0), found.bytes(i, 1) == "hnsw", found.text(i, 2),
                             metric_of_class(found.bytes(i, 3)), found.text(i, 3),
                             found.bytes(i, 4) == "true", found.bytes(i, 5) == "true",
                             std::stoul(found.text(i, 6))});
  }
}

}  // namespace

std::string Column::selected() const {
  if (type == "_float8") return quoted_identifier(name) + "::double precision[]";
  if (holds_vectors()) return quoted_identifier(name) + "::real[]";
  if (type == "interval")
    return "extract(epoch FROM " + quoted_identifier(name) + ")::float8::text";
  if (type == "bytea") return "length(" + quoted_identifier(name) + ")::text";
  const bool as_json = type.starts_with('_') || type == "timestamptz";
  return as_json ? "to_json(" + quoted_identifier(name) + ") #>> '{}'"
                 : quoted_identifier(name) + "::text";
}

const Column* Table::column(std::string_view name) const {
  const auto found = std::ranges::find(columns, name, &Column::name);
  return found == columns.end() ? nullptr : &*found;
}

std::vector<VectorIndex> Table::indexes_on(std::string_view name) const {
  std::vector<VectorIndex> own = indexes;
  std::erase_if(own,
                [&](const VectorIndex& index) { return index.column != name || !index.is_valid; });
  return own;
}

Table choose_table(Connection& connection, Reading& reading) {
  const Rows tables = list_tables(connection);
  std::vector<std::string> names;
  std::vector<std::size_t> with_vectors;
  for (int i = 0; i < tables.size(); ++i) {
    const std::string whole = tables.text(i, 1) + '.' + tables.text(i, 2);
    const bool is_short = tables.bytes(i, 3) == "true" && reading.options.collection != whole;
    if (tables.bytes(i, 4) == "true") with_vectors.push_back(names.size());
    names.push_back(is_short ? tables.text(i, 2) : whole);
  }
  if (with_vectors.empty() && reading.options.collection.empty()) {
    reading.facts.collections = names;
    throw Error(
        "no table has a column of the type vector, halfvec or real[]; name one with "
        "--collection");
  }
  const auto chosen = static_cast<int>(choose_collection(reading, names, with_vectors));
  Table table{quoted_identifier(tables.bytes(chosen, 1)) + '.' +
              quoted_identifier(tables.bytes(chosen, 2))};
  describe_table(connection, tables.text(chosen, 0), table);
  return table;
}

}  // namespace joinscope::postgres
