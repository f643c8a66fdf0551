using System.CommandLine;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Help;

/// <summary>
/// Each script asks the tool itself, through System.CommandLine's [suggest] directive, so it never goes out of date.
/// Options are offered only after a dash; where the tool has nothing to offer, the shell completes file names.
/// </summary>
internal static class CompletionCommand
{
    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["bash"] = """
            _xorpod() {
              local word=${COMP_WORDS[COMP_CWORD]} line=${COMP_LINE:0:COMP_POINT} choice
              line="xorpod ${line#*"$1" }"
              COMPREPLY=()
              while IFS= read -r choice; do
                choice=${choice%$'\r'}
                [[ -n $choice && $choice == "$word"* && ( $choice != -* || $word == -* ) ]] && COMPREPLY+=("$choice")
              done < <(xorpod "[suggest:${#line}]" "$line" 2>/dev/null)
              return 0
            }
            complete -o default -F _xorpod xorpod
            """,
        ["zsh"] = """
            _xorpod() {
              local line="xorpod ${words[2,CURRENT]}"
              local -a choices=(${(f)"$(xorpod "[suggest:${#line}]" "$line" 2>/dev/null)"})
              [[ $PREFIX == -* ]] || choices=(${choices:#-*})
              compadd -a choices || _files
            }
            compdef _xorpod xorpod
            """,
        ["fish"] = """
            function __xorpod_choices
              set -l word (commandline -ct)
              set -l line (string join ' ' -- xorpod (commandline -opc)[2..] "$word")
              for choice in (xorpod "[suggest:"(string length -- "$line")"]" "$line" 2>/dev/null)
                if string match -q -- '-*' "$word"; or not string match -q -- '-*' "$choice"
                  echo $choice
                end
              end
            end
            complete -c xorpod -a '(__xorpod_choices)'
            """,
        ["powershell"] = """
            Register-ArgumentCompleter -Native -CommandName xorpod -ScriptBlock {
              param($word, $command, $cursor)
              $length = $cursor - $command.Extent.StartOffset
              $line = $command.ToString().PadRight($length).Substring(0, $length) -replace '^\S+', 'xorpod'
              xorpod "[suggest:$($line.Length)]" $line 2>$null |
                Where-Object { $_ -and $_.StartsWith($word) -and ($word.StartsWith('-') -or -not $_.StartsWith('-')) }
            }
            """,
    };

    public static Command Create(Terminal terminal)
    {
        var shell = new Argument<string>("SHELL") { Description = $"One of {string.Join(", ", Scripts.Keys)}.", HelpName = "SHELL" };
        shell.AcceptOnlyFromAmong([.. Scripts.Keys]);
        var command = new ExampleCommand(
            "completion",
            "Prints a script that completes commands and options. Load it from your shell's start-up file.",
            "xorpod completion bash > xorpod.bash") { shell };
        command.SetAction(parsed =>
        {
            string name = parsed.GetRequiredValue(shell);
            if (parsed.WantsJson())
            {
                terminal.PrintJson(new { Shell = name, Script = Scripts[name] });
            }
            else
            {
                terminal.Output.Write(Scripts[name] + "\n");
            }
        });
        return command;
    }
}
