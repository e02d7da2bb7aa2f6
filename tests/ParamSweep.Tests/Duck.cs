using DuckDB.NET.Data;

namespace ParamSweep.Tests;

/// <summary>DuckDB, as a reader and writer of Parquet that shares no code with ours.</summary>
internal static class Duck
{
    public static object? Query(string sql)
    {
        using var database = new DuckDBConnection("DataSource=:memory:");
        database.Open();
        using DuckDBCommand query = database.CreateCommand();
        query.CommandText = sql;
        return query.ExecuteScalar();
    }
}
