namespace BusinessDb.Generators.Snapshots;

/// <summary>Reads <c>businessdb.schema.json</c>, also after an editor or Git has had its way with it.</summary>
internal static class SnapshotReader
{
    /// <exception cref="SnapshotException">It is damaged, or of a newer format.</exception>
    public static Snapshot Read(string text)
    {
        var root = Json.Parse(Cleaned(text));
        var format = root["format"];
        if (format.Number != Snapshot.Format)
        {
            throw format.Number < Snapshot.Format ? format.Damage($"format {Snapshot.Format}") : new SnapshotException(
                format.Line,
                $"has format {format.Number}, but this version of BusinessDb reads format {Snapshot.Format}. " +
                "Update the BusinessDb package and the businessdb tool to the same version");
        }

        var snapshot = new Snapshot { Revision = Math.Min(root.Optional("revision")?.Number ?? 1, Snapshot.LatestRevision) };
        foreach (var statement in root["statements"].Items)
        {
            snapshot.Add(ReadStatement(statement));
        }

        foreach (var type in root["enums"].Members)
        {
            snapshot.Enums[type.Key] = Texts(type.Value);
        }

        foreach (var constraint in root.Optional("constraints")?.Members.AsEnumerable() ?? [])
        {
            snapshot.Constraints[constraint.Key] = constraint.Value.Flag;
        }

        return snapshot;
    }

    private static string Cleaned(string text)
    {
        // UTF-16 without a byte-order mark arrives with a NUL beside each character. That can be undone for ASCII.
        var plain = text.Replace("\0", "");
        var isMisread = plain.Length < text.Length
            && (plain.Length * 2 != text.Length || plain.Any(static c => c > '~'));
        var lines = plain.TrimStart('\uFEFF').Replace("\r\n", "\n").Split('\n', '\r');

        var marker = Array.FindIndex(lines, static line => line.Length >= 7
            && line.Substring(0, 7) is "<<<<<<<" or "=======" or ">>>>>>>" or "|||||||");
        var garbled = Array.FindIndex(lines, line => isMisread || line.IndexOf('\uFFFD') >= 0);
        return marker >= 0 ? throw new SnapshotException(
                marker + 1, $"has a merge conflict at line {marker + 1}. {SnapshotException.WriteAgain}")
            : garbled >= 0 ? throw new SnapshotException(
                garbled + 1, $"is neither UTF-8 nor UTF-16 with a byte-order mark. {SnapshotException.WriteAgain}")
            : string.Join("\n", lines);
    }

    private static Description ReadStatement(Json statement) =>
        new(new Request(string.Join("\n", Texts(statement["sql"])), Texts(statement.Optional("parameters"))))
        {
            Rejection = statement.Optional("error") is { } error
                ? new(error["code"].Text, error["message"].Text, error.Optional("hint")?.Text, error["position"].Number)
                : null,
            Columns = Each(statement.Optional("columns"), ReadColumn),
            Target = statement.Optional("target") is { } target
                ? new WriteTarget(
                    target["name"].Text,
                    target.Optional("diverted")?.Flag ?? false,
                    Texts(target.Optional("relatives")),
                    Each(statement.Optional("compares"), static each =>
                        new ComparedParameter(each["parameter"].Number, each["own"].Flag)))
                : null,
            Stores = Each(statement.Optional("stores"), static store => new StoredParameter(
                store["parameter"].Number, store["sent"].Text, store["column"].Text, store["type"].Text)),
            Hazards = [.. Each(statement.Optional("hazards"), ReadHazard).OfType<Hazard>()],
        };

    // A later revision may have more kinds.
    private static Hazard? ReadHazard(Json hazard) =>
        Enum.TryParse<HazardKind>(hazard["kind"].Text, ignoreCase: true, out var kind)
        ? new Hazard(kind)
        {
            Column = hazard.Optional("column")?.Text,
            Type = hazard.Optional("type")?.Text,
            Parameter = hazard.Optional("parameter")?.Number,
            Trigger = hazard.Optional("trigger")?.Text,
        }
        : null;

    private static ResultColumn ReadColumn(Json column)
    {
        var nullability = column["null"].Text switch
        {
            "never" => Nullability.Never,
            "possible" => Nullability.Possible,
            "unknown" => Nullability.Unknown,
            _ => throw column["null"].Damage("\"never\", \"possible\" or \"unknown\""),
        };
        return new ResultColumn(column["name"].Text, column["type"].Text, nullability)
        {
            Why = column.Optional("why")?.Text,
            Table = column.Optional("table")?.Text,
            Column = column.Optional("column")?.Text,
        };
    }

    private static T[] Each<T>(Json? list, Func<Json, T> read) => list is null ? [] : [.. list.Items.Select(read)];

    private static string[] Texts(Json? list) => Each(list, static item => item.Text);
}
