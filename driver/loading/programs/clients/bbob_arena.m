function p = bbob_arena()
%BBOB_ARENA  The problem of this trial, in MATLAB and Octave. Call it once.
%   It seeds rand and randn. hill_climber.m shows its use.
%
%   p.dimension, p.budget, p.seed, p.objectives, p.constraints   numbers
%   p.lower, p.upper, p.initial, p.integrality                   rows
%   p.f(x)              the value at one point, which is a row or a column
%   p.f(X, 'rows')      a row of values for each row of X. This is the default for a matrix.
%   p.f(X, 'columns')   a column of values for each column of X: 1 by n, with one objective
%   p.g(...)            the same for the constraints. A point is feasible if none is above 0.
%   p.option('step', 0.5)   the option of --solver SCRIPT,step=VALUE, or else 0.5
%   p.record('sigma', s)    notes a number of your own, for the report to plot
%
%   When the trial is over, the call that asks for more ends the program.
    if isempty(getenv('BBOB_ARENA_PROGRAM'))
        error('Start this script with: bbob-arena run --solver SCRIPT');
    end
    octave = exist('OCTAVE_VERSION', 'builtin') > 0;
    reader = [];
    if ~octave  % MATLAB has no file for its standard input
        reader = java.io.BufferedReader(java.io.InputStreamReader(java.lang.System.in, 'UTF-8'));
    end
    p = struct();
    options = containers.Map();
    line = read_line(reader);
    while ~isempty(line)
        [key, rest] = strtok(line);
        if strcmp(key, 'option')
            [name, value] = strtok(rest);
            options(name) = value(2:end);
        elseif isvarname(key)
            p.(key) = sscanf(rest, '%f')';
        end
        line = read_line(reader);
    end
    p.integrality = p.integrality > 0;
    rng(p.seed);
    if octave
        rande('state', p.seed); randg('state', p.seed); randp('state', p.seed);
    end
    d = p.dimension; objectives = p.objectives; constraints = p.constraints;
    p.f = @(x, varargin) ask(reader, 'f', d, objectives, x, varargin{:});
    p.g = @(x, varargin) ask(reader, 'g', d, constraints, x, varargin{:});
    p.option = @(name, default) option(options, name, default);
    p.record = @(name, value) send_record(reader, name, value);
end

function send_record(reader, name, value)
    if isa(name, 'string')
        name = char(name);
    end
    if ~ischar(name) || size(name, 1) > 1 || any(name == 10 | name == 13) || ...
            ischar(value) || ~isscalar(value) || ~isreal(value)
        error('p.record takes a name on one line, and one real number.');
    end
    if isnan(value)
        value = NaN;  % and not Octave's NA
    end
    send(reader, ['@record ' name sprintf(' %.17g', full(double(value)))]);
end

function values = ask(reader, kind, dimension, each, x, layout)
    persistent settled  % whether a batch has shown that the points are rows, or the user is told
    stated = nargin > 5;
    in_rows = ~stated || strcmp(layout, 'rows');
    if ~in_rows && ~strcmp(layout, 'columns')
        error('After the points, p.%s takes only ''rows'' or ''columns''.', kind);
    end
    if numel(x) == dimension
        points = x(:);
    elseif in_rows
        points = x.';
    else
        points = x;
    end
    [d, n] = size(points);
    if d ~= dimension || ~isreal(x)
        error(['A point is %d real numbers, and this is %d by %d. For a matrix, say where the ' ...
               'points are: p.%s(X, ''rows'') or p.%s(X, ''columns'').'], ...
              dimension, size(x, 1), size(x, 2), kind, kind);
    end
    if n > 1 && ~stated && isempty(settled)
        settled = true;
        if n == dimension
            send(reader, ['@note A square matrix was read with a point in each row. Write ' ...
                          'p.f(X, ''columns'') if that is wrong, and else p.f(X, ''rows'').']);
        end
    end
    values = [];
    if n * each > 0
        send(reader, ['@' kind sprintf(' %.17g', points)]);
        if isempty(reader)
            values = fscanf(stdin, '%f', n * each);
        else
            values = sscanf(read_line(reader), '%f');
        end
        if isempty(values)
            exit(0);
        end
    end
    values = reshape(values, each, n);
    if in_rows
        values = values.';
    end
end

function send(reader, line)
    % Straight to the process's output, since evalc takes all that goes to file 1.
    % The first line break ends any line that the solver has begun.
    persistent output nowhere
    if ~isempty(reader)
        writer = java.io.PrintStream(java.io.FileOutputStream(java.io.FileDescriptor.out));
        writer.print(sprintf('\n%s\n', line));
        writer.flush();
        return
    end
    if isempty(output) || ~strcmp(fopen(output), nowhere)  % a solver may call fclose('all')
        nowhere = '/dev/./null';  % spelt as no solver would, so that the name tells it is ours
        if ispc()
            nowhere = 'NUL';
        end
        output = fopen(nowhere, 'w');
        dup2(stdout, output);
    end
    fflush(stdout);
    fprintf(output, '\n%s\n', line);
    fflush(output);
end

function line = read_line(reader)
    if ~isempty(reader)
        line = char(reader.readLine());
        return
    end
    line = '';  % Octave's fgetl would wait for the first character of the next line
    next = fread(stdin, 1, '*char');
    while ~isempty(next) && next ~= 10
        line(end + 1) = next;
        next = fread(stdin, 1, '*char');
    end
end

function value = option(options, name, value)
    if ~isKey(options, name)
        return
    elseif ischar(value)
        value = options(name);
    elseif any(strcmp(options(name), {'true', 'false'}))
        value = strcmp(options(name), 'true');
    else
        value = str2double(options(name));
        if isnan(value)
            error('The option %s takes a number, not %s.', name, options(name));
        end
    end
end
