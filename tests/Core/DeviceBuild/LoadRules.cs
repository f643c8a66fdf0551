using Mono.Cecil;
using Mono.Cecil.Cil;

namespace XorPod.Core.Tests.DeviceBuild;

/// <summary>What the C# compiler accepts against nanoFramework's class library, but its runtime does not.</summary>
internal static class LoadRules
{
    private const int HandlerBytes = 12;

    private static readonly Code[] MissingInstructions =
        [Code.Cpblk, Code.Initblk, Code.Localloc, Code.Calli, Code.Jmp, Code.Arglist, Code.Mkrefany];

    public static IEnumerable<string> Violations(TypeDefinition type)
    {
        IEnumerable<string> types = TypesUsedBy(type)
            .Where(used => used is GenericInstanceType or GenericParameter or ArrayType { IsVector: false } || used.HasGenericParameters)
            .Select(used => used.FullName);
        IEnumerable<string> methods = type.Methods.Concat(Operands(type).OfType<MethodReference>())
            .Where(method => method.HasGenericParameters || method.IsGenericInstance).Select(method => method.FullName);
        IEnumerable<string> instructions = Instructions(type).Where(instruction => MissingInstructions.Contains(instruction.OpCode.Code))
            .Select(instruction => instruction.OpCode.Name);
        return types.Concat(methods).Concat(instructions).Distinct().Select(what => $"{type.FullName} uses {what}");
    }

    /// <summary>The type itself and every type that it mentions, with the elements of arrays and references.</summary>
    public static IEnumerable<TypeReference> TypesUsedBy(TypeDefinition type)
    {
        IEnumerable<TypeReference> mentioned =
        [
            type,
            type.BaseType,
            .. type.Interfaces.Select(implemented => implemented.InterfaceType),
            .. Bodies(type).SelectMany(body => body.Variables).Select(variable => variable.VariableType),
            .. Operands(type).Concat(type.Fields).Concat(type.Methods).SelectMany(TypesIn),
        ];
        return mentioned.SelectMany(WithElements);
    }

    /// <summary>The type's code in a .pe, where a token takes two bytes and not four.</summary>
    public static int CodeBytes(TypeDefinition type) => Bodies(type).Sum(body =>
        body.CodeSize - (2 * body.Instructions.Count(instruction => instruction.Operand is MemberReference or string))
        + (body.HasExceptionHandlers ? 1 + (HandlerBytes * body.ExceptionHandlers.Count) : 0));

    private static IEnumerable<MethodBody> Bodies(TypeDefinition type) =>
        type.Methods.Where(method => method.HasBody).Select(method => method.Body);

    private static IEnumerable<Instruction> Instructions(TypeDefinition type) => Bodies(type).SelectMany(body => body.Instructions);

    private static IEnumerable<MemberReference> Operands(TypeDefinition type) =>
        Instructions(type).Select(instruction => instruction.Operand).OfType<MemberReference>();

    private static IEnumerable<TypeReference> TypesIn(MemberReference member) => member switch
    {
        MethodReference method =>
            [method.DeclaringType, method.ReturnType, .. method.Parameters.Select(parameter => parameter.ParameterType)],
        FieldReference field => [field.DeclaringType, field.FieldType],
        _ => [(TypeReference)member],
    };

    private static IEnumerable<TypeReference> WithElements(TypeReference type) =>
        type == null ? [] : [type, .. WithElements((type as TypeSpecification)?.ElementType)];
}
