using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace BusinessDb.Generators.Tests.Source;

public sealed class SqlSyntaxTests
{
    [Test]
    public void Each_attribute_tells_an_editor_that_its_text_is_SQL() => Assert.That(
        from type in typeof(FetchSqlAttribute).Assembly.GetExportedTypes()
        where type.Name.EndsWith("SqlAttribute", StringComparison.Ordinal)
        from constructor in type.GetConstructors()
        select constructor.GetParameters()[0].GetCustomAttribute<StringSyntaxAttribute>()?.Syntax,
        Is.Not.Empty.And.All.EqualTo("sql"));
}
