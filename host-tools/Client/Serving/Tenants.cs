using XorPod.Client.Listening;

namespace XorPod.Client.Serving;

/// <summary>The clients that have seen the history which is served. What they have cached would be wrong on any other.</summary>
internal sealed class Tenants
{
    private readonly HashSet<Connection> _clients = [];

    public void Add(Connection client)
    {
        lock (_clients)
        {
            _clients.Add(client);
        }
    }

    /// <summary>Must come before the connection is disposed of.</summary>
    public void Remove(Connection client)
    {
        lock (_clients)
        {
            _clients.Remove(client);
        }
    }

    public void DismissAll(string reason, Connection? except = null)
    {
        lock (_clients)
        {
            foreach (Connection client in _clients.Where(client => client != except))
            {
                client.Dismiss(reason);
            }

            _clients.RemoveWhere(client => client != except);
        }
    }
}
