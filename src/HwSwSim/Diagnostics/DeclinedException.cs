namespace HwSwSim.Diagnostics;

/// <summary>
/// The input is sound, but a method does not apply to it or it is past a limit. The message says why.
/// </summary>
internal class DeclinedException(string reason) : Exception(reason);
