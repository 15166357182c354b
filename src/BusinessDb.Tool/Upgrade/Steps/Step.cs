namespace BusinessDb.Tool.Upgrade.Steps;

/// <summary>What leads to one version from the version before it.</summary>
internal sealed record Step(VersionFolder Folder, IReadOnlyList<ScriptFile> Scripts, ExpectedSchema? Expected)
{
    public int Version => Folder.Version;
}
