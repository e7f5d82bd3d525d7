% The twin of sliced.py, for Octave:
%   mmotbench compare --command 'octave-cli examples/sliced.m {problem} {solution} {seed}'
given = argv();
problem = load(given{1});
if ~isfield(problem, 'electrons')
  declined = 'it is for the Coulomb cost';
  save('-v7', given{2}, 'declined');
  return
end
points = problem.points; electrons = problem.electrons;
seed = str2double(given{3}); directions = 64; best = Inf;
for turn = seed * directions + (1:directions)
  direction = cos(turn * sqrt([2; 3; 5]));
  [~, order] = sort(points * direction(1:columns(points)));
  ends = electrons * cumsum(problem.masses(order));
  cuts = unique(round([mod(ends, 1); 0; 1] * 1e12) / 1e12);
  shares = diff(cuts); middles = (cuts(1:end-1) + cuts(2:end)) / 2;
  sites = reshape(order(lookup(ends(1:end-1), middles + (0:electrons-1)) + 1), [], electrons);
  energy = 0;
  for pair = nchoosek(1:electrons, 2)'
    offsets = points(sites(:, pair(1)), :) - points(sites(:, pair(2)), :);
    energy = energy + shares' * (1 ./ sqrt(sum(offsets .^ 2, 2) + problem.softening ^ 2));
  end
  if energy < best
    best = energy; configurations = sites; weights = shares;  % sites count from 1 here
  end
end
save('-v7', given{2}, 'configurations', 'weights');
