// tests/Core leaves this file out, and gives xunit the same names.
global using nanoFramework.TestFramework;
