global using TestMethodAttribute = Xunit.FactAttribute;

namespace XorPod.OnDevice;

/// <summary>xunit needs no mark on a class.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class TestClassAttribute : Attribute;

/// <summary>The assertions of nanoFramework.TestFramework that tests/OnDevice uses, on xunit.</summary>
internal static class Assert
{
    public static void AreEqual(int expected, int actual) => Xunit.Assert.Equal(expected, actual);

    public static void IsTrue(bool condition) => Xunit.Assert.True(condition);

    public static void IsFalse(bool condition) => Xunit.Assert.False(condition);

    public static void ThrowsException(Type exception, Action action) => Xunit.Assert.Throws(exception, action);
}
